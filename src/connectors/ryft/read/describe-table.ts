import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { Column } from '../../api/column.js';
import type { ConnectorContext } from '../../api/context.js';
import type { Description } from '../../api/table-connector.js';
import type { Hit } from '../client/search-stream.js';
import { openCluster } from '../cluster/open-cluster.js';
import { formatQuery } from '../query/format-query.js';
import { ATTRIBUTE, TEXT, type Fields, type RecordFormat } from '../records/field-value.js';
import { detectFormat } from '../records/record-format.js';
import { located, parseRecord } from '../records/row-decoder.js';
import type { RyftOptions } from '../ryft-options.js';
import { findSources, type Source } from '../sources/find-sources.js';
import { tablePattern } from '../sources/table-pattern.js';
import { csvColumns } from './csv-columns.js';
import { inferType } from './infer-type.js';
import { readRecords } from './read-records.js';
import { allRecords } from './scan-table.js';

const MOST_FILES = 8;
const RECORDS_PER_FILE = 1000;

/** Infers the columns from the first records of a few files, spread over the table. */
export async function describeTable(options: RyftOptions, context: ConnectorContext): Promise<Description> {
  const pattern = tablePattern(options);
  const sources = await findSources(await openCluster(options, context), options);
  const format = await detectFormat(options, sources);
  const stride = Math.ceil(sources.length / MOST_FILES);
  const chosen = sources.filter((_, index) => index % stride === 0);
  const hits = (await Promise.all(chosen.map((source) => firstHits(source, options, format)))).flat();

  const columns = format === 'csv' ? csvColumns(hits, options) : namedColumns(hits, format, options);
  if (columns.length > 0) return { columns };
  throw new SluiceError(
    SqlState.invalidTableDefinition,
    `"${pattern}" holds no record to infer columns from`,
    {
      hint: 'Declare the columns.',
    },
  );
}

async function firstHits(source: Source, options: RyftOptions, format: RecordFormat): Promise<Hit[]> {
  const query = formatQuery(allRecords(options, format));
  const delimiter = format === 'csv' ? options.delimiter : undefined;
  const reading = { sources: [source], nodes: source.nodes, query, delimiter, limit: RECORDS_PER_FILE };
  const found: Hit[] = [];
  for await (const { hits } of readRecords(reading)) {
    found.push(...hits);
    if (found.length >= RECORDS_PER_FILE) break;
  }
  return found;
}

function namedColumns(hits: readonly Hit[], format: 'xml' | 'json', options: RyftOptions): Column[] {
  const records = hits.map((hit) => located(hit, () => parseRecord(hit, format)));
  const nameOf = (stored: string): string =>
    (format === 'xml' ? stored.replace(/^-?(?:[^:]*:)?/, '').replace(TEXT, 'text') : stored).toLowerCase() ||
    '_';
  const storedNames = [...new Set(records.flatMap((record) => Object.keys(record)))];
  const typeOf = (spellings: readonly string[]): Column['type'] =>
    inferType(
      records.flatMap((record) => spellings.map((each) => ownField(record, each))),
      format,
      options,
    );

  return [...new Set(storedNames.map(nameOf))].flatMap((name): Column[] => {
    const spellings = storedNames.filter((stored) => nameOf(stored) === name);
    const clash = records.some(
      (record) => spellings.filter((each) => Object.hasOwn(record, each)).length > 1,
    );
    if (!clash && !spellings.includes(TEXT) && !spellings.includes(''))
      return [{ name, type: typeOf(spellings) }];
    return spellings.map((stored, index) => ({
      name: index === 0 ? name : `${name}_${index + 1}`,
      type: typeOf([stored]),
      field: format === 'xml' && stored.startsWith(ATTRIBUTE) ? `@${stored.slice(1)}` : stored,
    }));
  });
}

function ownField(record: Fields, name: string): Fields[string] {
  return Object.hasOwn(record, name) ? record[name] : undefined;
}
