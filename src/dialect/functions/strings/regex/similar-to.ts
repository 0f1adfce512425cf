import type { ScalarFunction } from '../../../../duckdb-sql/scalar-function.js';
import { SluiceError } from '../../../../errors/sluice-error.js';
import { SqlState } from '../../../../errors/sql-state.js';
import { assertEscapeCharacter } from '../like.js';

const TRANSLATED: Record<string, string> = {
  '%': '.*',
  _: '.',
  '(': '(?:',
  '\\': '\\\\',
  '.': '\\.',
  '^': '\\^',
  $: '\\$',
};

/** What the first and the second `\"` become. The part before them matches as little as it can. */
const SEPARATORS = ['){1,1}?(', '){1,1}(?:'];

export const similarFunction: ScalarFunction = {
  name: 'sluice_similar',
  parameters: ['VARCHAR', 'VARCHAR'],
  returns: 'VARCHAR',
  compute: regexOfSimilar,
};

/** The regular expression that a pattern of `SIMILAR TO` stands for. */
function regexOfSimilar(pattern: string, escape: string): string {
  assertEscapeCharacter(escape);
  const separators = [...SEPARATORS];
  let regex = '';
  let isEscaped = false;
  let depth = 0;
  /** What the bracket expression holds so far. A `]` that comes first does not close it. */
  let bracket = '';
  for (const character of pattern) {
    if (isEscaped) {
      regex +=
        character === '"' && depth === 0 ? (separators.shift() ?? tooManySeparators()) : `\\${character}`;
      bracket += '\\';
      isEscaped = false;
    } else if (character === escape) isEscaped = true;
    else if (depth > 0) {
      regex += character === '\\' ? '\\\\' : character;
      if (character === '[') depth++;
      if (character === ']' && bracket !== '' && bracket !== '^') depth--;
      bracket += character;
    } else {
      regex += TRANSLATED[character] ?? character;
      if (character === '[') [depth, bracket] = [1, ''];
    }
  }
  return `^(?:${regex})$`;
}

function tooManySeparators(): never {
  throw new SluiceError(
    SqlState.invalidUseOfEscapeCharacter,
    'SQL regular expression may not contain more than two escape-double-quote separators',
  );
}
