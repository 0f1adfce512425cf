import { SluiceError, unsupported } from '../../../../errors/sluice-error.js';
import { SqlState } from '../../../../errors/sql-state.js';

export interface RegexOptions {
  readonly ignoresCase?: boolean;
  /** `.` and `[^a]` do not match a newline. */
  readonly stopsAtNewline?: boolean;
  readonly anchorsAtNewline?: boolean;
  /** White space and `#` comments do not count. */
  readonly isExpanded?: boolean;
  readonly isLiteral?: boolean;
}

const BY_LINE = { stopsAtNewline: true, anchorsAtNewline: true };

const FLAGS: Record<string, RegexOptions | undefined> = {
  c: { ignoresCase: false },
  i: { ignoresCase: true },
  m: BY_LINE,
  n: BY_LINE,
  p: { ...BY_LINE, anchorsAtNewline: false },
  w: { ...BY_LINE, stopsAtNewline: false },
  s: { stopsAtNewline: false, anchorsAtNewline: false },
  q: { isLiteral: true },
  t: { isExpanded: false },
  x: { isExpanded: true },
};

export function invalidRegex(reason: string): SluiceError {
  return new SluiceError(SqlState.invalidRegularExpression, `invalid regular expression: ${reason}`);
}

/** The options of a function's flags and of the pattern's own prefix, and the pattern without that prefix. */
export function readOptions(pattern: string, flags: string): { options: RegexOptions; body: string } {
  const given = withFlags({}, flags, (flag) => {
    return new SluiceError(SqlState.invalidParameterValue, `invalid regular expression option: "${flag}"`);
  });
  if (given.isLiteral) {
    if (given.isExpanded || given.stopsAtNewline || given.anchorsAtNewline)
      throw invalidRegex('invalid argument');
    return { options: given, body: pattern };
  }
  if (pattern.startsWith('***=')) return { options: { ...given, isLiteral: true }, body: pattern.slice(4) };
  const [prefix = '', embedded = '', close] = /^(?:\*\*\*:)?(?:\(\?(\p{L}+)(\)?))?/u.exec(pattern) ?? [];
  const invalid = (): SluiceError => invalidRegex('invalid embedded option');
  if (close === '') throw invalid();
  return { options: withFlags(given, embedded, invalid), body: pattern.slice(prefix.length) };
}

function withFlags(
  options: RegexOptions,
  flags: string,
  invalid: (flag: string) => SluiceError,
): RegexOptions {
  return [...flags].reduce((known, flag) => {
    if (flag === 'b' || flag === 'e') throw unsupported(`the regular expression option "${flag}"`);
    if (!FLAGS[flag]) throw invalid(flag);
    return { ...known, ...FLAGS[flag] };
  }, options);
}
