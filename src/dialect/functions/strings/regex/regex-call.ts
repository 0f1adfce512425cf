import { quoteText } from '../../../../duckdb-sql/quote.js';
import type { Expression } from '../../../expression.js';
import { plainTextTest } from './plain-text-test.js';
import { regexCallbacks, regexOf } from './regex-callbacks.js';
import { canBeEmpty, optionalCaptures, someNode, type Regex } from './regex-node.js';
import { makesSameChoices } from './same-choices.js';
import { needsAscii, toRe2 } from './to-re2.js';

export type Operand = Pick<Expression, 'sql' | 'constant'>;

/** DuckDB gives no later capture. */
const MAX_CAPTURES = 9;

/** SQL that searches a text: by RE2 where that is sure to give PostgreSQL's answer, and else by a callback. */
export class RegexCall {
  private readonly regex?: Regex;
  private readonly re2?: string;

  constructor(
    private readonly text: string,
    private readonly pattern: Operand,
    private readonly flags: Operand,
  ) {
    if (typeof pattern.constant !== 'string' || typeof flags.constant !== 'string') return;
    this.regex = regexOf(pattern.constant, flags.constant);
    this.re2 = toRe2(this.regex.root);
  }

  test(): string {
    return this.either(this.callback('test'), () => this.matches());
  }

  /** The captures of the first match, or the match itself. */
  firstCaptures(): string {
    const optional = this.regex ? optionalCaptures(this.regex.root) : [];
    // Only the list of all matches tells an unset capture from an empty one.
    const capture = (number: number): string =>
      optional.includes(number)
        ? `${this.native('regexp_extract_all', number)}[1]`
        : this.native('regexp_extract', number);
    return this.either(
      `${this.slowCaptures()}[1]`,
      () =>
        this.findsSame('first') &&
        `(CASE WHEN ${this.matches()} THEN [${this.numbers().map(capture).join(', ')}] END)`,
    );
  }

  /** A list of `firstCaptures`, or of those of all matches under the flag `g`. */
  captureRows(): string {
    if (this.flags.constant?.includes('g') === false)
      return `list_filter([${this.firstCaptures()}], lambda found: found IS NOT NULL)`;
    const lists = this.numbers().map((number) => this.native('regexp_extract_all', number));
    const row = lists.map((_, index) => `found[${index + 1}]`).join(', ');
    return this.either(
      this.slowCaptures(),
      () => this.findsSame('all') && `list_transform(list_zip(${lists.join(', ')}), lambda found: [${row}])`,
    );
  }

  replace(by: Operand, start: Operand, n: Operand): string {
    const slow = this.callback('replace', by.sql, start.sql, n.sql);
    const isGlobal = n.constant === '0';
    return this.either(slow, () => {
      if (
        start.constant !== '1' ||
        !(isGlobal || n.constant === '1') ||
        !this.findsSame(isGlobal ? 'all' : 'first')
      )
        return false;
      const replaced = (rewrite: string): string =>
        this.native('regexp_replace', rewrite, isGlobal ? "'g'" : "''");
      if (typeof by.constant === 'string') return replaced(quoteText(this.rewriteOf(by.constant)));
      return `(CASE WHEN contains(${by.sql}, '\\') THEN ${slow} ELSE ${replaced(by.sql)} END)`;
    });
  }

  split(): string {
    // DuckDB searches what is left as if it were the whole text.
    const hasAnchor = this.regex && someNode(this.regex.root, ({ kind }) => kind === 'anchor');
    return this.either(
      `CAST(CAST(${this.callback('split')} AS JSON) AS VARCHAR[])`,
      () =>
        !hasAnchor &&
        this.findsSame('all') &&
        `(CASE WHEN ${this.text} IS NOT NULL THEN ${this.native('regexp_split_to_array')} END)`,
    );
  }

  count(start: Operand): string {
    return this.either(
      this.callback('count', start.sql),
      () => start.constant === '1' && this.findsSame('all') && `len(${this.native('regexp_extract_all')})`,
    );
  }

  substr(start: Operand, n: Operand, capture: Operand): string {
    const isPlain = start.constant === '1' && Number(n.constant) > 0 && capture.constant === '0';
    return this.either(
      this.callback('substr', start.sql, n.sql, capture.sql),
      () => isPlain && this.findsSame('all') && `${this.native('regexp_extract_all')}[${n.sql}]`,
    );
  }

  callback(name: keyof typeof regexCallbacks, ...rest: string[]): string {
    return `${regexCallbacks[name].name}(${[this.text, this.pattern.sql, this.flags.sql, ...rest].join(', ')})`;
  }

  private either(slow: string, tryFast: () => string | false): string {
    const fast = this.re2 !== undefined && tryFast();
    if (!fast || !this.regex) return slow;
    if (!needsAscii(this.regex.root)) return fast;
    return `(CASE WHEN strlen(${this.text}) = length(${this.text}) THEN ${fast} ELSE ${slow} END)`;
  }

  /** After an empty match the two go on differently. */
  private findsSame(matches: 'first' | 'all'): boolean {
    if (!this.regex || this.regex.captures > MAX_CAPTURES) return false;
    return makesSameChoices(this.regex.root) && (matches === 'first' || !canBeEmpty(this.regex.root));
  }

  /** The parentheses keep DuckDB from rewriting the pattern as a LIKE, which may backtrack and misplaces anchors. */
  private matches(): string {
    const plain = this.regex && plainTextTest(this.text, this.regex.root);
    return plain ?? `regexp_matches(${this.text}, ${quoteText(`(${this.re2})`)})`;
  }

  private native(name: string, ...rest: (string | number)[]): string {
    return `${name}(${[this.text, quoteText(this.re2 ?? ''), ...rest].join(', ')})`;
  }

  private slowCaptures(): string {
    return `CAST(CAST(${this.callback('captures')} AS JSON) AS VARCHAR[][])`;
  }

  private numbers(): number[] {
    return this.regex?.captures ? Array.from({ length: this.regex.captures }, (_, index) => index + 1) : [0];
  }

  /** A replacement in RE2's spelling. */
  private rewriteOf(replacement: string): string {
    return replacement.replace(/\\([1-9&\\]?)/g, (whole, mark: string) => {
      if (mark === '&') return '\\0';
      if (mark === '' || mark === '\\') return '\\\\';
      return Number(mark) <= (this.regex?.captures ?? 0) ? whole : '';
    });
  }
}
