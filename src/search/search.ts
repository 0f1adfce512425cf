/** Something to look for within a text. Each kind is one of Ryft's search primitives. */
export type Search = TextSearch | RegexSearch | RangeSearch;

export interface TextSearch {
  /** `hamming` allows substitutions, and `edit` insertions and deletions too. For `exact` the distance is 0. */
  readonly kind: 'exact' | 'hamming' | 'edit';
  readonly needle: string;
  readonly distance: number;
  readonly caseSensitive: boolean;
}

/** The engine runs this kind itself, in linear time. */
export interface RegexSearch {
  readonly kind: 'regex';
  /** In RE2's syntax. */
  readonly pattern: string;
}

/** Finds a value of some notation that meets all the limits: one, or a lower and then an upper. */
export type RangeSearch = Notation & { readonly limits: readonly Limit[] };

export type Notation =
  /** `format` is one of Ryft's layouts, such as `MM/DD/YYYY` or `HH:MM:SS`. */
  | { readonly kind: 'date' | 'time'; readonly format: string }
  | AmountNotation
  | { readonly kind: 'ipv4'; readonly octal: boolean }
  | { readonly kind: 'ipv6' };

export interface AmountNotation {
  readonly kind: 'number' | 'currency';
  /** Empty for a number. */
  readonly symbol: string;
  /** May be empty. */
  readonly separator: string;
  readonly decimal: string;
}

export interface Limit {
  readonly operator: '=' | '<>' | '<' | '<=' | '>' | '>=';
  /** A date or time in the search's format, a plain decimal number, or an address. */
  readonly value: string;
}
