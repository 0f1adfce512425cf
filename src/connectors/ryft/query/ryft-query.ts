import type { RangeSearch } from '../../../search/search.js';

export type RecordSpecifier = 'RECORD' | 'JRECORD' | 'XRECORD' | 'CRECORD';

/** What a term searches: raw text, a whole record, or the field at `path`. */
export interface Input {
  readonly specifier: RecordSpecifier | 'RAW_TEXT';
  /** A number is a CSV column, from 1, and `[]` walks a JSON array. */
  readonly path: readonly (string | number)[];
  /** What separates CSV columns, where it is not a comma. */
  readonly delimiter?: string;
}

/** Texts that stand for themselves. A number stands for that many characters of any kind. */
export type Pattern = readonly (string | number)[];

/** What any primitive takes. */
export interface Scope {
  /** How many bytes on each side of a match in raw text to return, or its whole line. */
  readonly width?: number | 'line';
  /** A regular expression for the names of a catalog's parts. */
  readonly filter?: string;
}

export interface TextPrimitive {
  readonly kind: 'exact' | 'hamming' | 'edit';
  readonly pattern: Pattern;
  readonly distance?: number;
  /** If absent, the request's `cs` decides. */
  readonly caseSensitive?: boolean;
  /** Whether overlapping matches of `edit` collapse into one. */
  readonly reduce?: boolean;
}

export type Primitive = Scope &
  (TextPrimitive | { readonly kind: 'regex'; readonly pattern: string } | RangeSearch);

export type Relation = 'CONTAINS' | 'NOT_CONTAINS' | 'EQUALS' | 'NOT_EQUALS';

export type RyftQuery =
  | {
      readonly kind: 'term';
      readonly input: Input;
      readonly relation: Relation;
      readonly primitive: Primitive;
    }
  | { readonly kind: 'and' | 'or' | 'xor'; readonly operands: readonly RyftQuery[] }
  /** `pass` is one call of the engine by itself. `files` hands an AND the whole files that match. */
  | { readonly kind: 'pass' | 'files'; readonly operands: readonly [RyftQuery] };

export function exact(text: string, ignoreCase = false): Primitive {
  return { kind: 'exact', pattern: [text], caseSensitive: ignoreCase ? false : undefined };
}

export function anyCharacters(length: number): Primitive {
  return { kind: 'exact', pattern: [length] };
}

export function contains(input: Input, primitive: Primitive): RyftQuery {
  return { kind: 'term', input, relation: 'CONTAINS', primitive };
}

/** `operands` must not be empty. */
export function allOf(operands: readonly RyftQuery[]): RyftQuery {
  return combine('and', operands);
}

/** `operands` must not be empty. */
export function anyOf(operands: readonly RyftQuery[]): RyftQuery {
  return combine('or', operands);
}

export function termCount(query: RyftQuery): number {
  return query.kind === 'term' ? 1 : query.operands.reduce((sum, each) => sum + termCount(each), 0);
}

function combine(kind: 'and' | 'or', operands: readonly RyftQuery[]): RyftQuery {
  const flat = operands.flatMap((operand) => (operand.kind === kind ? operand.operands : [operand]));
  const distinct = [...new Map(flat.map((operand) => [JSON.stringify(operand), operand])).values()];
  const [only, ...others] = distinct;
  if (only === undefined) throw new RangeError(`${kind.toUpperCase()} needs at least one operand`);
  return others.length === 0 ? only : { kind, operands: distinct };
}
