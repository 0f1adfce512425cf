import { columnAt, storageType } from '../../duckdb-sql/storage-type.js';
import type { SqlType } from '../../types/sql-type.js';
import type { FormatOptions } from '../format-options.js';
import type { FileColumn, FormatContext } from '../opened-file.js';
import { runInThread } from '../thread/run-in-thread.js';
import { writeTextRows } from '../thread/write-text-rows.js';
import { writeText } from '../values/write-value.js';
import { ENDLESS_DAYS, ENDLESS_MICROS } from './endless.js';

/** Writes a query's rows as Arrow, after the batches of the file at `earlier`, and gives the path. */
export async function writeArrow(
  querySql: string,
  columns: readonly FileColumn[],
  options: FormatOptions,
  context: FormatContext,
  earlier?: string,
): Promise<string> {
  const texts = columns.map(({ type }, index) => rawText(columnAt(index), type));
  const [source, target] = [await writeTextRows(querySql, texts, context), await context.newPath()];
  const isStream = options.ipc_format === 'stream';
  await runInThread(
    'writeBatches',
    { source, target, columns, isStream, earlier, limits: context.limits },
    context.signal,
  );
  return target;
}

/** Times and decimals are the whole numbers that Arrow stores, and an array is a JSON list of such texts. */
function rawText(sql: string, type: SqlType): string {
  const counted = (
    countSql: string,
    endless: number | bigint,
  ): string => `CAST(CASE WHEN isfinite(${sql}) THEN ${countSql}
    WHEN ${sql} = 'infinity' THEN ${endless} WHEN ${sql} = '-infinity' THEN -${endless} END AS VARCHAR)`;
  switch (type.kind) {
    case 'date':
      return counted(`${sql} - DATE '1970-01-01'`, ENDLESS_DAYS);
    case 'timestamp':
    case 'timestamptz':
      return counted(`epoch_us(${sql})`, ENDLESS_MICROS);
    case 'time':
      return `CAST(epoch_us(${sql}) AS VARCHAR)`;
    case 'numeric':
      return `replace(CAST(${sql} AS VARCHAR), '.', '')`;
    case 'array': {
      const item = `item${storageType(type).split('[').length}`;
      return `CAST(to_json(list_transform(${sql}, lambda ${item}: ${rawText(item, type.element)})) AS VARCHAR)`;
    }
    default:
      return writeText(sql, type, {});
  }
}
