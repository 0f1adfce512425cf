import { exact } from '../query/ryft-query.js';
import type { RecordFormat } from '../records/field-value.js';
import { BOOLEAN_WORDS } from '../records/notation.js';
import { anyPrimitive, MOST_PATTERN_BYTES, type Condition } from './condition.js';

/** Anything but the printable ASCII that no writer of XML, JSON or CSV has reason to escape. */
const UNSAFE = /[^ -~]|[&<>"'\\/]/;
const MOST_PIECES = 2;

/** The only letters beyond ASCII that SQL folds into it, which the engine may not do. */
const FOLDED_INTO = new Map([
  ['i', '\u0130'],
  ['k', '\u212a'],
]);

/** For a text that holds all of `runs`. */
export function textCondition(
  runs: readonly string[],
  ignoreCase: boolean,
  format: RecordFormat,
): Condition | undefined {
  // Outer spaces may be escaped in the file, or trimmed by the engine.
  const pieces = runs
    .flatMap((run) => run.split(UNSAFE))
    .map((piece) => piece.trim().slice(0, MOST_PATTERN_BYTES).trimEnd())
    .filter((piece) => piece !== '')
    .sort((a, b) => b.length - a.length)
    .slice(0, MOST_PIECES);
  if (pieces.length === 0) return undefined;

  const letters = ignoreCase ? pieces.join('').toLowerCase() : '';
  const lookalikes = [...FOLDED_INTO].filter(([letter]) => letters.includes(letter));
  const others = lookalikes.flatMap(([, lookalike]) => {
    const code = lookalike.charCodeAt(0).toString(16).padStart(4, '0');
    const escapes = { xml: [exact('&#')], json: [exact(`u${code}`, true)], csv: [] };
    return [exact(lookalike), ...escapes[format]];
  });
  return [pieces.map((piece) => exact(piece, ignoreCase)), ...anyPrimitive(others)];
}

/** Each spelling of a boolean begins with a character that no spelling of its opposite holds. */
export function booleanCondition(value: boolean): Condition {
  const initials = BOOLEAN_WORDS[`${value}`].filter((word) => word.length === 1);
  return anyPrimitive(initials.map((initial) => exact(initial, /[a-z]/.test(initial))));
}
