import { download } from '../client/read-files.js';
import type { RyftNode } from '../client/ryft-node.js';
import type { Hit } from '../client/search-stream.js';
import { search, type HitBatch, type SearchRequest } from '../client/search.js';
import { isConnectionError } from '../client/transport.js';
import { firstLine, hasOpenQuote, showsLineBreaks } from '../records/csv-layout.js';
import { CsvSplitter, type CsvLine } from '../records/csv-records.js';
import type { Source } from '../sources/find-sources.js';
import type { Sample } from '../sources/sample-file.js';
import type { SourceGroup } from '../sources/source-groups.js';
import { SeenHits } from './seen-hits.js';

const LIMIT_GROWTH = 4;

export interface Reading extends Omit<SourceGroup, 'name'>, Pick<SearchRequest, 'query' | 'parameters'> {
  /** How many hits to ask for at first. More follow for as long as the caller goes on. */
  readonly limit?: number;
  /** Given for CSV. Each file's first line then comes before its other records, whether it matches or not. */
  readonly delimiter?: string;
}

/** At least the records that match, each once. If a node fails, the next takes over. */
export async function* readRecords(reading: Reading): AsyncIterable<HitBatch> {
  const seen = new SeenHits();
  for (const node of reading.nodes) {
    try {
      const { sources, delimiter } = reading;
      const batches =
        delimiter === undefined ? searchOn(node, sources, reading) : csvOn(node, reading, delimiter);
      for await (const { hits, bytes } of batches)
        yield { hits: hits.filter((hit) => seen.isNew(hit)), bytes };
      return;
    } catch (error) {
      if (node === reading.nodes.at(-1) || !isConnectionError(error)) throw error;
    }
  }
}

/** Repeated hits count towards Ryft's limit, so a reply that reaches it is followed by a longer one. */
async function* searchOn(
  node: RyftNode,
  sources: readonly Source[],
  reading: Reading,
): AsyncIterable<HitBatch> {
  const files = sources.map(({ file }) => file.path);
  let limit = reading.limit === undefined ? undefined : Math.max(reading.limit, 1);
  while (files.length > 0) {
    let received = 0;
    for await (const batch of search(node, { ...reading, files, limit })) {
      received += batch.hits.length;
      yield batch;
    }
    if (limit === undefined || received < limit) return;
    limit *= LIMIT_GROWTH;
  }
}

/** An engine may take a first line for a header or for a record, so that line always comes from the sample. */
async function* csvOn(node: RyftNode, reading: Reading, delimiter: string): AsyncIterable<HitBatch> {
  const searched: Source[] = [];
  const firstLineEnds = new Map<string, number>();
  for (const source of reading.sources) {
    const samples = await source.samples();
    const isSearchable = !samples.some(showsLineBreaks);
    if (isSearchable) searched.push(source);
    for (const sample of samples) {
      const line = isSearchable ? firstLine(sample, delimiter) : undefined;
      if (!isSearchable) yield* downloadCsv(node, source, sample, delimiter);
      if (!line) continue;
      firstLineEnds.set(sample.name, line.offset + line.data.length);
      yield { hits: [hitOf(source, sample, line)], bytes: line.data.length };
    }
  }
  // A part that joined its catalog after the listing is left for the next statement.
  const isCatalog = searched[0]?.file.kind === 'catalog';
  const isRecord = ({ file, offset, data }: Hit): boolean =>
    offset >= (firstLineEnds.get(file) ?? (isCatalog ? Infinity : 0)) &&
    (data.length > 2 || !/^[\r\n]*$/.test(data.toString()));
  // Half a record shows that the engine cuts a file at line breaks within values, so the rest of it is downloaded.
  const broken = new Set<string>();
  const isWhole = ({ file, data }: Hit): boolean => {
    if (hasOpenQuote(data.toString('latin1'))) broken.add(file);
    return !broken.has(file);
  };
  for await (const { hits, bytes } of searchOn(node, searched, reading)) {
    yield { hits: hits.filter(isRecord).filter(isWhole), bytes };
  }
  for (const source of searched) {
    for (const sample of await source.samples()) {
      if (broken.has(sample.name)) yield* downloadCsv(node, source, sample, delimiter);
    }
  }
}

async function* downloadCsv(
  node: RyftNode,
  source: Source,
  sample: Sample,
  delimiter: string,
): AsyncIterable<HitBatch> {
  const { kind, path } = source.file;
  const splitter = new CsvSplitter(delimiter);
  const hitsOf = (lines: readonly CsvLine[]): Hit[] => lines.map((line) => hitOf(source, sample, line));
  for await (const chunk of download(node, {
    file: sample.name,
    catalog: kind === 'catalog' ? path : undefined,
  })) {
    yield { hits: hitsOf(splitter.push(chunk)), bytes: chunk.length };
  }
  yield { hits: hitsOf(splitter.end()), bytes: 0 };
}

function hitOf({ file }: Source, { name }: Sample, { offset, data }: CsvLine): Hit {
  return { file: name, offset, length: data.length, fuzziness: -1, host: file.host, data };
}
