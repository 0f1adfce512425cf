import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import type { WrittenFile } from '../../connectors/api/frames.js';
import { assertPartitionCount, MOST_PARTITIONS } from '../../connectors/api/partition-limit.js';
import { quoteName, quoteText } from '../../duckdb-sql/quote.js';
import { columnAt } from '../../duckdb-sql/storage-type.js';
import type { FormatContext } from '../../formats/opened-file.js';
import { checkedValue } from '../../formats/parquet/checked-value.js';
import { fieldIdsSql } from '../../formats/parquet/field-ids-sql.js';
import { readParquetSql } from '../../formats/parquet/stored-file.js';
import type { TextRow } from '../../types/row-batch.js';
import { mapInParallel } from '../parts/map-in-parallel.js';
import { columnsNamed, textSql, type Relation } from './relation.js';
import { summarize } from './summarize.js';

/** With more, DuckDB closes files and begins new ones for the same partitions, unless the rows come in order. */
const MOST_OPEN_FILES = 100;
const FILE_SIZE = '256MB';
/** DuckDB names a folder after each partition. Numbering them keeps users' text out of the path. */
const NUMBER = 'sluice_partition_number';

/** Writes all partitions in one pass. */
export async function writeRelation(
  relation: Relation,
  names: readonly string[],
  partitionBy: readonly string[],
  context: FormatContext,
): Promise<WrittenFile[]> {
  const stored = columnsNamed(relation, names);
  const values = stored
    .map(({ field, sql }) => `${checkedValue(sql, field)} AS ${quoteName(field.storedName)}`)
    .join(', ');
  const texts = columnsNamed(relation, partitionBy).map(({ field, sql }) =>
    textSql({ field, sql: checkedValue(sql, field) }),
  );
  const partitions = texts.length > 0 ? await partitionsOf(relation, texts, context) : undefined;
  if (partitions?.length === 0) return [];

  const [rows, split] = partitions
    ? [
        `SELECT ${values}, ${NUMBER} FROM ${numberedSql(relation, texts, partitions)}`,
        `PARTITION_BY (${NUMBER})`,
      ]
    : [`SELECT ${values} FROM (${relation.sql})`, `FILE_SIZE_BYTES '${FILE_SIZE}'`];
  const ids = fieldIdsSql(stored.map(({ field }) => field));
  const [[, paths] = []] = await context.query(`COPY (${rows}) TO ${quoteText(await context.newPath())}
    (FORMAT parquet, RETURN_FILES, ${split}${ids ? `, FIELD_IDS ${ids}` : ''})`);

  const columns = stored.map(({ field }, index) => ({ field, sql: columnAt(index) }));
  const aliases = columns.map(({ sql }) => sql).join(', ');
  const files = await mapInParallel(paths as string[], context.signal, async (path) => ({
    ...(await summarize(`${readParquetSql(quoteText(path))} AS file(${aliases})`, columns, context)),
    content: { size: (await stat(path)).size, localPath: path, open: () => createReadStream(path) },
    partition: partitions?.[Number(basename(dirname(path)).slice(`${NUMBER}=`.length))] ?? [],
  }));
  return files.filter(({ rowCount }) => rowCount > 0);
}

async function partitionsOf(
  { sql }: Relation,
  texts: readonly string[],
  context: FormatContext,
): Promise<TextRow[]> {
  const rows = await context.query(
    `SELECT DISTINCT ${texts.join(', ')} FROM (${sql}) LIMIT ${MOST_PARTITIONS + 1}`,
  );
  assertPartitionCount(rows.length);
  return rows as TextRow[];
}

/** What follows FROM in a query that has the number of each row's partition. */
function numberedSql({ sql }: Relation, texts: readonly string[], partitions: readonly TextRow[]): string {
  const literal = (text: string | null): string =>
    text === null ? 'CAST(NULL AS VARCHAR)' : quoteText(text);
  const rows = partitions.map((partition, number) => `(${number}, ${partition.map(literal).join(', ')})`);
  const aliases = texts.map((_, index) => `p${index}`);
  const equal = texts.map((text, index) => `(${text}) IS NOT DISTINCT FROM known.${aliases[index]}`);
  return `(${sql}) JOIN (VALUES ${rows.join(', ')}) AS known(${NUMBER}, ${aliases.join(', ')}) ON ${equal.join(' AND ')}
    ${partitions.length > MOST_OPEN_FILES ? `ORDER BY ${NUMBER}` : ''}`;
}
