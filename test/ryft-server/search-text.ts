import { DEFAULT_OPTIONS } from '../../src/ryft-server/query/parse-options.js';
import { parseQuery } from '../../src/ryft-server/query/parse-query.js';
import { planOf } from '../../src/ryft-server/query/plan.js';
import { type Readings, STRICT_READINGS } from '../../src/ryft-server/readings.js';
import { searchOf } from '../../src/ryft-server/search/search-of.js';

interface TextHit {
  readonly offset: number;
  readonly length: number;
  readonly distance: number;
  readonly text: string;
}

/** What a search thread does to a file, without the server, for tests that search thousands of times. */
export function searchText(query: string, text: string, readings: Partial<Readings> = {}): TextHit[] {
  const plan = planOf(parseQuery(query, { primitive: 'HAMMING', options: DEFAULT_OPTIONS }));
  const bytes = Buffer.from(text);
  const hits = searchOf(plan, { ...STRICT_READINGS, ...readings })({
    size: bytes.length,
    read: (position, length) => bytes.toString('latin1', position, position + length),
  });
  return [...hits].map(({ offset, data, distance }) => ({
    offset,
    length: data.length,
    distance,
    text: Buffer.from(data, 'latin1').toString(),
  }));
}

export function textsFound(...search: Parameters<typeof searchText>): string[] {
  return searchText(...search).map(({ text }) => text);
}
