const PIECE = /\[[!^]?(?:\\.|[^\\])(?:\\.|[^\\\]]){0,255}\]|\\?./gsu;

export function isGlob(name: string): boolean {
  return /[*?[]/.test(name);
}

/**
 * Matches one name against `*`, `?` and `[...]`, which are all that Ryft's globs know; a leading dot hides
 * nothing. Glob libraries backtrack into earlier stars, and so can hold the event loop for hours.
 */
export function globExpression(glob: string): RegExp {
  const runs = [''];
  for (const piece of glob.match(PIECE) ?? [])
    runs.push(piece === '*' ? '' : `${runs.pop()}${sourceOf(piece)}`);
  const [first, ...rest] = runs;
  const last = rest.pop();
  // A lookahead gives up no ground once it has matched, and the earliest place for a run is always right.
  const middle = rest.map((run, index) => `(?=(.*?${run}))(?:\\${index + 1})`).join('');
  return new RegExp(`^${first}${middle}${last === undefined ? '' : `.*${last}`}$`, 'su');
}

function sourceOf(piece: string): string {
  if (piece === '?') return '.';
  const [, negation, members] = /^\[([!^]?)(.+)\]$/su.exec(piece) ?? [];
  if (members === undefined) return literal(piece);
  const inside = members.replace(/\\?./gsu, (member) => (member === '-' ? member : literal(member)));
  return `[${negation ? '^' : ''}${inside}]`;
}

/** A character, with or without the backslash that quotes it. */
function literal(piece: string): string {
  return `\\u{${[...piece].at(-1)?.codePointAt(0)?.toString(16)}}`;
}
