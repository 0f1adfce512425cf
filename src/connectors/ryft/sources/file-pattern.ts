import { globChoices, nameTest } from '../../api/name-test.js';
import { MOST_PATH_LENGTH } from '../../api/source-path.js';

/** A wildcard, or a class of characters. */
export const WILDCARD = /\*+|\?|\[[^/][^\]/]*\]/g;

/** Validates a path within the user's home on the server. */
export function relativePath(value: string): string {
  if (value.length > MOST_PATH_LENGTH)
    throw new Error(`must be a path of at most ${MOST_PATH_LENGTH} characters`);
  const steps = value
    .split('/')
    .filter((step, index, all) => step !== '.' && (step || index === all.length - 1));
  if (value === '' || steps.includes('..') || /\p{Cc}/u.test(value)) {
    throw new Error('must be a path without ".." or control characters');
  }
  const path = steps.join('/') || './';
  try {
    globRegex(path);
  } catch {
    throw new Error('has a class of characters whose range runs backwards');
  }
  return path;
}

/** Validates the option `files`, in which commas separate several paths. */
export function relativePaths(value: string): string {
  return value
    .split(',')
    .map((path) => relativePath(path.trim()))
    .join(',');
}

export function hasWildcard(pattern: string): boolean {
  return pattern.search(WILDCARD) >= 0;
}

/** Whether the path fits the pattern as Ryft's own globs have it, where a wildcard also finds hidden names. */
export function globMatches(pattern: string, path: string): boolean {
  return globTest(pattern)(path);
}

export function globTest(pattern: string): (path: string) => boolean {
  const regex = globRegex(pattern);
  return nameTest((path) => regex.test(path), globChoices(pattern), 'files');
}

/** `*` and `?` stay within a name, and a step that is just `**` stands for any number of folders. */
function globRegex(pattern: string): RegExp {
  const source = pattern.replace(
    new RegExp(`(?<=^|/)\\*\\*/|${WILDCARD.source}|[\\\\^$.+()[\\]{}|]`, 'g'),
    (piece) => {
      if (piece === '**/') return '(?:[^/]+/)*';
      if (piece.startsWith('*')) return '[^/]*';
      if (piece === '?') return '[^/]';
      if (piece.length === 1) return `\\${piece}`;
      return `[${piece
        .slice(1, -1)
        .replace(/[\\[\]]/g, '\\$&')
        .replace(/^!/, '^')}]`;
    },
  );
  return new RegExp(`^${source}$`, 'su');
}

/** A glob that finds just this name. */
export function literalGlob(path: string): string {
  return path.replace(/[*?[]/g, '[$&]').replaceAll('\\', '\\\\');
}

/** The folder that all matches lie beneath, without a closing slash. Empty for the home itself. */
export function fixedFolder(pattern: string): string {
  const folders = pattern.split('/').slice(0, -1);
  const firstOpen = folders.findIndex(hasWildcard);
  return (firstOpen < 0 ? folders : folders.slice(0, firstOpen)).join('/');
}

export function joinPath(...steps: readonly string[]): string {
  return steps.filter((step) => step !== '').join('/');
}

/** `folder` is empty for the home itself, and `extension` includes its dot. */
export function splitPath(path: string): { folder: string; name: string; stem: string; extension: string } {
  const slash = path.lastIndexOf('/');
  const name = path.slice(slash + 1);
  const extension = /(?<=.)\.[^.]*$/s.exec(name)?.[0] ?? '';
  const stem = name.slice(0, name.length - extension.length);
  return { folder: path.slice(0, Math.max(slash, 0)), name, stem, extension };
}
