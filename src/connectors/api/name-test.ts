import { createContext, Script, type Context } from 'node:vm';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';

/** With no more ways than this to lay a pattern over a name, it is surely quick, and worth no watch. */
const FEW_WAYS = 300_000;
const MOST_MS = 2000;
/** Tests that are quicker than this are not added up. */
const SLOW_MS = 2;

const CALL = new Script('call()');
let sandbox: Context | undefined;

/** An upper bound on the choices that a pattern leaves to a matcher. */
interface Choices {
  /** Parts that match any number of characters. `Infinity` if they may nest. */
  readonly runs: number;
  /** The combinations of its alternatives. */
  readonly branches: number;
}

/**
 * Guards the test of names against a user's pattern. JavaScript's regular expressions backtrack on the main thread, so
 * one that may take long runs under a timeout, which the names of one turn of the event loop share.
 */
export function nameTest(
  test: (name: string) => boolean,
  { runs, branches }: Choices,
  option: string,
): (name: string) => boolean {
  let spent = 0;
  return (name) => {
    if (branches * (name.length + 2) ** runs <= FEW_WAYS) return test(name);
    sandbox ??= createContext();
    sandbox.call = (): boolean => {
      const start = performance.now();
      const isMatch = test(name);
      const time = performance.now() - start;
      if (time < SLOW_MS) return isMatch;
      if (spent === 0) setImmediate(() => (spent = 0));
      spent += time;
      return isMatch;
    };
    try {
      if (spent < MOST_MS) return CALL.runInContext(sandbox, { timeout: MOST_MS }) as boolean;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    }
    throw new SluiceError(
      SqlState.programLimitExceeded,
      `option "${option}" takes too long to match "${name}"`,
      {
        hint: 'Use fewer wildcards, and no repetition within a repetition.',
      },
    );
  };
}

export function regexChoices({ source }: RegExp): Choices {
  const mayNest = /\)[*+{]|\\[1-9k]/.test(source);
  return {
    runs: mayNest ? Infinity : countOf(source, /[*+]|\{\d+,/g),
    branches: 2 ** countOf(source.replaceAll('(?:', ''), /[?|]/g),
  };
}

/** Only for a glob in which nothing but `*` repeats. */
export function globChoices(glob: string): Choices {
  return { runs: countOf(glob, /\*+/g), branches: 2 ** countOf(glob, /[,[]|\*\*/g) };
}

function countOf(text: string, pattern: RegExp): number {
  return text.match(pattern)?.length ?? 0;
}
