import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { TextRow } from '../../../types/row-batch.js';
import type { Table } from '../../api/column.js';
import type { ConnectorContext } from '../../api/context.js';
import type { RowsChunk, RowsPart } from '../../api/part.js';
import type { Scan, ScanRequest } from '../../api/table-connector.js';
import { textTest } from '../../api/text-test.js';
import { openCluster } from '../cluster/open-cluster.js';
import type { Partitioners } from '../cluster/partitioner.js';
import { Routing } from '../cluster/routing.js';
import { FieldSurvey, recordInput } from '../pushdown/field-survey.js';
import { pushPredicate } from '../pushdown/push-predicate.js';
import { formatQuery } from '../query/format-query.js';
import { anyCharacters, contains, type RyftQuery } from '../query/ryft-query.js';
import type { RecordFormat } from '../records/field-value.js';
import type { FieldFinder } from '../records/find-field.js';
import { metadataReader } from '../records/metadata.js';
import { detectFormat } from '../records/record-format.js';
import { originOf, RowDecoder } from '../records/row-decoder.js';
import type { RyftOptions } from '../ryft-options.js';
import { splitPath } from '../sources/file-pattern.js';
import { findSources, samplesOf, type Source } from '../sources/find-sources.js';
import { sourceGroups } from '../sources/source-groups.js';
import { tablePattern } from '../sources/table-pattern.js';
import { readRecords, type Reading } from './read-records.js';

/** The server splits a longer query into several passes, which works only on files with one extension. */
const TERMS_IN_ONE_PASS = 11;
const MOST_TERMS = 44;

/** What all the parts of a scan share. */
interface Plan {
  readonly table: Table<RyftOptions>;
  readonly request: ScanRequest;
  readonly format: RecordFormat;
  readonly sources: readonly Source[];
}

export async function scanTable(
  table: Table<RyftOptions>,
  request: ScanRequest,
  context: ConnectorContext,
  partitioners: Partitioners,
): Promise<Scan> {
  const { options } = table;
  const pattern = tablePattern(options);
  const routing = new Routing(table, await openCluster(options, context), partitioners);
  const shards = routing.route(request.predicate);
  const found = await findSources(shards, options, shards.length < routing.shards.length);

  const format = await detectFormat(options, found);
  const plan = { table, request, format, sources: wantedSources(found, request) };
  const query = formatQuery((await filterOf(plan)) ?? allRecords(options, format));
  const delimiter = format === 'csv' ? options.delimiter : undefined;
  const parts = sourceGroups(plan.sources, pattern).map((group): RowsPart => ({
    kind: 'rows',
    name: group.name,
    format: { date_format: options.date_format },
    read: () => readRows(plan, { ...group, query, limit: request.limit, delimiter }),
  }));
  return { parts, remoteQuery: query, limited: request.limit !== undefined };
}

export function allRecords(options: RyftOptions, format: RecordFormat): RyftQuery {
  return contains(recordInput(options, format), anyCharacters(1));
}

/** Leaves out the files that a filter on `_file` or `_host` rules out. */
function wantedSources(sources: readonly Source[], { columns, predicate }: ScanRequest): readonly Source[] {
  const testOf = (name: string): ((value: string) => boolean) =>
    textTest(predicate, columns.find((column) => column.name === name && metadataReader(column))?.name);
  const [isWantedFile, isWantedHost] = [testOf('_file'), testOf('_host')];
  return sources.filter(
    ({ file: { kind, path, host }, replicas }) =>
      (kind === 'catalog' || isWantedFile(path)) &&
      (host === undefined || replicas.length > 0 || isWantedHost(host)),
  );
}

async function filterOf({ table, request, format, sources }: Plan): Promise<RyftQuery | undefined> {
  const extensions = new Set(sources.map(({ file }) => splitPath(file.path).extension));
  const pushing = { table, format, mostTerms: extensions.size > 1 ? TERMS_IN_ONE_PASS : MOST_TERMS };
  // The files are sampled only if something could be pushed.
  const anywhere = [recordInput(table.options, format)];
  if (!pushPredicate(request.predicate, { ...pushing, inputsOf: () => anywhere })) return undefined;
  const survey = new FieldSurvey(table, format, await samplesOf(sources));
  return pushPredicate(request.predicate, { ...pushing, inputsOf: (column) => survey.inputsOf(column) });
}

async function* readRows(plan: Plan, reading: Reading): AsyncIterable<RowsChunk> {
  const decoder = new RowDecoder(plan.table, plan.request.columns, plan.format);
  let wanted = plan.request.limit ?? Infinity;
  for await (const { hits, bytes } of readRecords(reading)) {
    const rows: TextRow[] = [];
    const origins: string[] = [];
    for (const hit of hits) {
      const row = decoder.decode(hit);
      if (!row) continue;
      rows.push(row);
      origins.push(originOf(hit));
    }
    yield { rows, origins, bytes };
    wanted -= rows.length;
    if (wanted <= 0) return;
  }
  for (const finder of decoder.finders) await assertSurveyed(finder, plan);
}

/** A spelling that the samples do not show would make filters on the column miss rows, so it is refused. */
async function assertSurveyed(
  { column, spellings }: FieldFinder,
  { table, format, sources }: Plan,
): Promise<void> {
  for (const [wanted, seen] of spellings) {
    if (seen.size < 2) continue;
    const survey = new FieldSurvey(table, format, await samplesOf(sources));
    const known = survey.spellingsOf(column, wanted);
    const stray = [...seen].find((name) => !known.includes(name));
    if (stray === undefined || !survey.inputsOf(column)) continue;
    throw new SluiceError(
      SqlState.ambiguousColumn,
      `column "${column.name}": the field "${known[0]}" is spelled "${stray}" in the middle of a file`,
      { hint: 'Declare a column for each spelling, with the column option "field".' },
    );
  }
}
