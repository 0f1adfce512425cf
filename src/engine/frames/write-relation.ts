import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import type { WrittenFile } from '../../connectors/api/frames.js';
import { quoteName, quoteText } from '../../duckdb-sql/quote.js';
import { columnAt } from '../../duckdb-sql/storage-type.js';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { FormatContext } from '../../formats/opened-file.js';
import { checkedValue } from '../../formats/parquet/checked-value.js';
import { fieldIdsSql } from '../../formats/parquet/field-ids-sql.js';
import { readParquetSql } from '../../formats/parquet/stored-file.js';
import type { TextRow } from '../../types/row-batch.js';
import { mapInParallel } from '../parts/map-in-parallel.js';
import { columnsNamed, textSql, type Relation } from './relation.js';
import { summarize } from './summarize.js';

const MOST_PARTITIONS = 2000;
const FILE_SIZE = '256MB';
/** DuckDB names a folder after each partition. A digest is short, and keeps users' text out of the path. */
const DIGEST = 'sluice_partition_digest';

/** Writes all partitions in one pass. */
export async function writeRelation(
  relation: Relation,
  names: readonly string[],
  partitionBy: readonly string[],
  context: FormatContext,
): Promise<WrittenFile[]> {
  const stored = columnsNamed(relation, names).filter(({ field }) => !partitionBy.includes(field.name));
  const values = stored.map(
    ({ field, sql }) => `${checkedValue(sql, field)} AS ${quoteName(field.storedName)}`,
  );
  const texts = columnsNamed(relation, partitionBy).map(({ field, sql }) =>
    textSql({ field, sql: checkedValue(sql, field) }),
  );
  const isSplit = texts.length > 0;
  const digestSql = `md5(to_json([${texts.join(', ')}]))`;
  const partitions = isSplit ? await partitionsOf(relation, digestSql, texts, context) : undefined;

  const ids = fieldIdsSql(stored.map(({ field }) => field));
  const [[, paths] = []] = await context.query(`
    COPY (SELECT ${[...values, ...(isSplit ? [`${digestSql} AS ${DIGEST}`] : [])].join(', ')} FROM (${relation.sql}))
    TO ${quoteText(await context.newPath())} (FORMAT parquet, RETURN_FILES, ${ids ? `FIELD_IDS ${ids},` : ''}
      ${isSplit ? `PARTITION_BY (${DIGEST})` : `FILE_SIZE_BYTES '${FILE_SIZE}'`})`);

  const columns = stored.map(({ field }, index) => ({ field, sql: columnAt(index) }));
  const aliases = columns.map(({ sql }) => sql).join(', ');
  const files = await mapInParallel(paths as string[], context.signal, async (path) => ({
    ...(await summarize(`${readParquetSql(quoteText(path))} AS file(${aliases})`, columns, context)),
    content: { size: (await stat(path)).size, localPath: path, open: () => createReadStream(path) },
    partition: partitions?.get(basename(dirname(path))) ?? [],
  }));
  return files.filter(({ rowCount }) => rowCount > 0);
}

/** By the names of their folders. */
async function partitionsOf(
  { sql }: Relation,
  digestSql: string,
  texts: readonly string[],
  context: FormatContext,
): Promise<Map<string, TextRow>> {
  const rows = await context.query(
    `SELECT DISTINCT '${DIGEST}=' || ${digestSql}, [${texts.join(', ')}] FROM (${sql}) LIMIT ${MOST_PARTITIONS + 1}`,
  );
  if (rows.length <= MOST_PARTITIONS) return new Map(rows as [string, TextRow][]);
  throw new SluiceError(
    SqlState.programLimitExceeded,
    `a commit can write at most ${MOST_PARTITIONS} partitions`,
  );
}
