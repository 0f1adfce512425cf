import type { RyftOptions } from '../ryft-options.js';
import { splitPath } from '../sources/file-pattern.js';
import type { Source } from '../sources/find-sources.js';
import type { Sample } from '../sources/sample-file.js';
import { tablePattern } from '../sources/table-pattern.js';
import type { RecordFormat } from './field-value.js';

const BY_EXTENSION = new Map<string, RecordFormat>([
  ['.xml', 'xml'],
  ['.json', 'json'],
  ['.jsonl', 'json'],
  ['.ndjson', 'json'],
  ['.csv', 'csv'],
  ['.tsv', 'csv'],
]);

/** By the option, else by the extension of what the table reads, by its first file, by the option `path`, or XML. */
export async function detectFormat(options: RyftOptions, [first]: readonly Source[]): Promise<RecordFormat> {
  const byName = (path = ''): RecordFormat | undefined =>
    BY_EXTENSION.get(splitPath(path).extension.toLowerCase());
  const named = options.format ?? byName(tablePattern(options));
  if (named) return named;
  const [sample] = (await first?.samples()) ?? [];
  const character = sample ? firstCharacter(sample) : '';
  if (character === '') return byName(options.path) ?? 'xml';
  if (character === '<') return 'xml';
  return character === '{' || character === '[' ? 'json' : 'csv';
}

export function firstCharacter({ head }: Sample): string {
  return head.toString().trimStart().charAt(0);
}
