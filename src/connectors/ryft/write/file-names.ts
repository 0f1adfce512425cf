import { createHash } from 'node:crypto';
import { invalidOption } from '../../api/invalid-option.js';
import type { InsertRequest } from '../../api/table-connector.js';
import type { RyftOptions } from '../ryft-options.js';
import {
  fixedFolder,
  globMatches,
  hasWildcard,
  joinPath,
  splitPath,
  WILDCARD,
} from '../sources/file-pattern.js';

const MOST_KEY_LENGTH = 96;
const FILLERS = [...'0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_-'];
/** What `uniqueMark` gives. */
const MARK = /^(?:[^-/=]+=[^/]*-)?[\da-f]{20}$/;

export type Commit = Pick<InsertRequest, 'commitId' | 'batch'>;

/** A new file's name is `prefix`, a mark of its own, and `suffix`. */
export interface NameTemplate {
  readonly prefix: string;
  readonly suffix: string;
}

/** Names that `pattern` matches, after the option `path` if it is given. `extension` serves where neither has one. */
export function nameTemplate(pattern: string, { path }: RyftOptions, extension: string): NameTemplate {
  const own = filled(pattern, extension);
  const candidates =
    path === undefined ? [own] : [path, joinPath(fixedFolder(pattern), path)].map((each) => after(each, own));
  const template = candidates.find(
    (each) =>
      each && globMatches(pattern, nameOf(each, uniqueMark({ commitId: '' }, 0))) && !isHidden(each, pattern),
  );
  if (template) return template;
  throw path === undefined
    ? invalidOption('files', 'needs a "*" to leave room for the names of new files')
    : invalidOption('path', `would name files that the table does not read, as it reads "${pattern}"`);
}

/** The names of a catalog's parts. */
export function partTemplate({ path = '' }: RyftOptions, extension: string): NameTemplate {
  const own = { prefix: 'part-', suffix: extension };
  return after(splitPath(path).name, own) ?? own;
}

export function nameOf({ prefix, suffix }: NameTemplate, mark: string): string {
  return prefix + mark + suffix;
}

export function isNamedBy({ prefix, suffix }: NameTemplate, path: string): boolean {
  return (
    path.startsWith(prefix) &&
    path.endsWith(suffix) &&
    MARK.test(path.slice(prefix.length, path.length - suffix.length))
  );
}

/** It begins with the time, so that files list in the order in which they were written. A stream's batch always gets the same. */
export function uniqueMark(
  { commitId, batch }: Commit,
  index: number,
  key?: readonly [column: string, value: string | null],
): string {
  const digest = createHash('sha256').update(`${commitId}/${index}`).digest('hex');
  const id = ((batch?.time.getTime() ?? Date.now()).toString(16) + digest).slice(0, 20);
  if (!key) return id;
  const [column, value] = key;
  return `${safe(column).replaceAll('-', '_')}=${value === null ? 'NULL' : safe(value)}-${id}`;
}

function safe(text: string): string {
  const escape = (run: string): string =>
    Buffer.from(run).toString('hex').toUpperCase().replace(/../g, '%$&');
  return text.replace(/[^\w-]+/g, escape).slice(0, MOST_KEY_LENGTH);
}

/** The mark takes the place of the last `*`, and the other wildcards stand for as little as they can. */
function filled(pattern: string, extension: string): NameTemplate | undefined {
  const flat = pattern.replace(/(?<=^|\/)\*\*\//g, '');
  const star = [...flat.matchAll(WILDCARD)].findLast(([wildcard]) => wildcard.startsWith('*'));
  if (!star) return undefined;
  const fill = (text: string): string =>
    text.replace(WILDCARD, (wildcard) => FILLERS.find((each) => globMatches(wildcard, each)) ?? '');
  const [before, rest] = [flat.slice(0, star.index), flat.slice(star.index + star[0].length)];
  if (rest === '' && before.endsWith('*.')) return filled(before + extension.slice(1), extension);
  return { prefix: fill(before), suffix: fill(rest) || extension };
}

function after(path: string, own: NameTemplate | undefined): NameTemplate | undefined {
  if (hasWildcard(path)) return filled(path, own?.suffix ?? '');
  if (!own) return undefined;
  const { folder, name, stem, extension } = splitPath(path);
  const start = name === '' ? splitPath(own.prefix).name : `${stem}-`;
  return {
    prefix: (folder === '' || folder === '.' ? '' : `${folder}/`) + start,
    suffix: extension || own.suffix,
  };
}

/** A wildcard finds no hidden name. */
function isHidden({ prefix }: NameTemplate, pattern: string): boolean {
  return /(?:^|\/)\./.test(prefix.slice(fixedFolder(pattern).length));
}
