export type Query = Term | Combination | Group;

export type Connective = 'AND' | 'OR' | 'XOR';

export interface Combination {
  readonly kind: 'combination';
  readonly connective: Connective;
  readonly operands: readonly Query[];
}

/** `{...}` is one engine call of its own. `[...]` is too, and stands for the whole files that it matches. */
export interface Group {
  readonly kind: 'group';
  readonly selectsFiles: boolean;
  readonly query: Query;
}

export interface Term {
  readonly kind: 'term';
  readonly input: Input;
  /** The steps after the input as they were written: names, quoted names, digits and `[]`. */
  readonly path: readonly string[];
  readonly operator: Operator;
  readonly expression: Expression;
  readonly options: TermOptions;
}

export const INPUTS = ['RAW_TEXT', 'RECORD', 'JRECORD', 'XRECORD', 'CRECORD'] as const;
export type Input = (typeof INPUTS)[number];

export const OPERATORS = ['CONTAINS', 'NOT_CONTAINS', 'EQUALS', 'NOT_EQUALS'] as const;
export type Operator = (typeof OPERATORS)[number];

export type Expression = PatternExpression | ClockExpression | ValueExpression | PlaceExpression;

export interface PatternExpression {
  readonly kind: 'EXACT' | 'HAMMING' | 'EDIT_DISTANCE' | 'PCRE2';
  /** Each is `?` or a string with its quotes and escapes. */
  readonly pieces: readonly string[];
}

export interface ClockExpression {
  readonly kind: 'DATE' | 'TIME';
  /** Its placeholder is the layout, such as `MM/DD/YYYY`. */
  readonly range: Range;
}

export interface ValueExpression {
  readonly kind: 'NUMBER' | 'CURRENCY' | 'IPV4' | 'IPV6';
  readonly range: Range;
}

/** A geographic search, which parses but is not run. */
export interface PlaceExpression {
  readonly kind: 'PIP' | 'PIR';
  readonly text: string;
}

export type Comparator = '=' | '!=' | '<' | '<=' | '>' | '>=';

export interface Bound {
  readonly comparator: Comparator;
  readonly value: string;
}

/** `left.value left.comparator placeholder right.comparator right.value`. */
export interface Range {
  readonly left?: Bound;
  readonly placeholder: string;
  readonly right: Bound;
}

/** Text values keep their escapes. */
export interface TermOptions {
  readonly distance: number;
  readonly surrounding: number | 'line';
  readonly caseSensitive: boolean;
  readonly reduce: boolean;
  readonly octal: boolean;
  readonly symbol: string;
  readonly separator: string;
  readonly decimal: string;
  readonly fieldDelimiter?: string;
  /** A regular expression on the names of catalog parts. */
  readonly filter?: string;
  /** Unknown options, as `NAME="value"`. */
  readonly forwarded: readonly string[];
}

export function termsOf(query: Query): Term[] {
  switch (query.kind) {
    case 'term':
      return [query];
    case 'group':
      return termsOf(query.query);
    case 'combination':
      return query.operands.flatMap(termsOf);
  }
}
