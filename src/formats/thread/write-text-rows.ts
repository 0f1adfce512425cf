import { copyLinesSql } from '../lines-sql.js';
import type { FormatContext } from '../opened-file.js';

/** Hands rows to a thread: writes the values of the expressions `textsSql` to a file, as a JSON array to a line. */
export async function writeTextRows(
  querySql: string,
  textsSql: readonly string[],
  context: FormatContext,
): Promise<string> {
  const path = await context.newPath();
  await context.query(copyLinesSql(`SELECT to_json([${textsSql.join(', ')}]) FROM (${querySql})`, path));
  return path;
}
