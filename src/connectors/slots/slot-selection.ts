import { posix } from 'node:path';
import picomatch from 'picomatch';
import { isHiddenName } from '../../formats/hidden-names.js';
import { invalidOption } from '../api/invalid-option.js';
import { globChoices, nameTest, regexChoices } from '../api/name-test.js';
import { MOST_PATH_LENGTH } from '../api/source-path.js';
import type { SlotOptions } from './slot-options.js';

export const WILDCARD = /[*?]|\[.+\]|\{[^,]*,.*\}/;

/** Which slots a table's `path` and `filename_pattern` stand for. */
export class SlotSelection {
  /** The path up to its first wildcard: a file, or a folder. */
  readonly base: string;
  /** The rest of the path, split at `/`. Empty if it has no wildcard. */
  readonly glob: readonly string[];
  private readonly matchesName: (name: string) => boolean;
  private readonly matchesGlob: (path: string) => boolean;
  private readonly matchesStep: readonly ((name: string) => boolean)[];

  constructor(options: Pick<SlotOptions, 'path' | 'filename_pattern'>) {
    if (options.path.length > MOST_PATH_LENGTH)
      throw invalidOption('path', `must have at most ${MOST_PATH_LENGTH} characters`);
    const { filename_pattern: pattern } = options;
    this.matchesName = pattern
      ? nameTest((name) => pattern.test(name), regexChoices(pattern), 'filename_pattern')
      : () => true;
    const path = posix.normalize(options.path).replace(/^\.\/?$|(?<=.)\/$/, '');
    const steps = path.split('/');
    const first = steps.findIndex((step) => WILDCARD.test(step));
    this.glob = first < 0 ? [] : steps.slice(first);
    this.base = first < 0 ? path : steps.slice(0, first).join('/') || (path.startsWith('/') ? '/' : '');
    this.matchesGlob = first < 0 ? () => true : matcher(this.glob.join('/'));
    const deep = this.glob.indexOf('**');
    this.matchesStep = this.glob.slice(0, deep < 0 ? undefined : deep).map(matcher);
  }

  /** The folders and the name of a slot beneath the base. None for the base itself. */
  stepsOf(name: string): string[] {
    return name.slice(this.base.length).split('/').filter(Boolean);
  }

  wantsFolder(name: string): boolean {
    const steps = this.stepsOf(name);
    return !this.isHidden(steps) && steps.every((step, index) => this.matchesStep[index]?.(step) ?? true);
  }

  wantsSlot(name: string): boolean {
    const steps = this.stepsOf(name);
    if (!this.matchesName(posix.basename(name)) || this.isHidden(steps)) return false;
    if (steps.length === 0) return this.glob.length === 0;
    // A glob that matches a folder stands for all that is in it.
    return steps.some((_, index) => this.matchesGlob(steps.slice(0, index + 1).join('/')));
  }

  /** A glob can still ask for such names, by beginning as they do. */
  private isHidden(steps: readonly string[]): boolean {
    return steps.some((step, index) => isHiddenName(step) && !isHiddenName(this.glob[index] ?? ''));
  }
}

/** `*.csv` matches `A.CSV` too. Parentheses, bars and a leading `!` stand for themselves. */
function matcher(glob: string): (path: string) => boolean {
  const isMatch = picomatch(glob.replace(/[()|+]/g, '\\$&'), {
    dot: true,
    nonegate: true,
    noextglob: true,
    posix: true,
  });
  const test = (path: string): boolean =>
    path === glob || isMatch(path) || isMatch(path.replace(/(\.\w+){1,2}$/, (end) => end.toLowerCase()));
  return nameTest(test, globChoices(glob), 'path');
}
