import { canonicalJsonb } from '../../../../duckdb-sql/canonical-jsonb.js';
import { SluiceError, unsupported } from '../../../../errors/sluice-error.js';
import { SqlState } from '../../../../errors/sql-state.js';
import { unquoted } from '../json-text.js';

const TOKEN =
  /\s*(\$?"(?:[^"\\]|\\.)*"|(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?|\$?[\p{L}\p{N}_]+|\*\*|&&|\|\||[=!<>]=|<>|\S)/gsu;

/** The tokens of a path of the SQL/JSON path language. */
export class PathCursor {
  private readonly tokens: readonly string[];
  private position = 0;

  constructor(path: string) {
    this.tokens = [...path.matchAll(TOKEN)].map(([, token = '']) => token);
  }

  /** Empty at the end. */
  peek(): string {
    return this.tokens[this.position] ?? '';
  }

  next(): string {
    return this.tokens[this.position++] ?? '';
  }

  /** Takes the next token if it is one of these, whatever its letter case. */
  take(...wanted: string[]): string | undefined {
    return wanted.includes(this.peek().toLowerCase()) ? this.next().toLowerCase() : undefined;
  }

  expect(wanted: string): void {
    if (this.take(wanted) === undefined) throw this.syntaxError();
  }

  /** A name, with or without quotes. */
  nameOf(token: string): string {
    if (/^[\p{L}_]/u.test(token)) return token;
    if (!/^".*"$/s.test(token)) throw this.syntaxError(token);
    if (/\\(x|u\{)/.test(token)) throw unsupported('this escape in a JSON path');
    // An escape that JSON does not have stands for its character.
    const escaped = token.replace(/\\(.)|\p{Cc}/gsu, (whole, mark: string | undefined) =>
      mark && 'bfnrtu'.includes(mark)
        ? whole
        : JSON.stringify(mark === 'v' ? '\v' : (mark ?? whole)).slice(1, -1),
    );
    return unquoted(canonicalJsonb(escaped));
  }

  syntaxError(token = this.peek()): SluiceError {
    return new SluiceError(
      SqlState.syntaxError,
      `syntax error ${token ? `at or near "${token}"` : 'at end'} of jsonpath input`,
    );
  }
}
