export type RecordSpecifier = 'RECORD' | 'JRECORD' | 'XRECORD' | 'CRECORD';

/** What a term searches: raw text, a whole record, or the field at `path`. A number is a CSV column, from 1. */
export interface Input {
  readonly specifier: RecordSpecifier | 'RAW_TEXT';
  readonly path: readonly (string | number)[];
  /** What separates CSV columns, where it is not a comma. */
  readonly delimiter?: string;
}

/** Inclusive bounds, of which at least one is given, spelled as the primitive wants them. */
export interface Range {
  readonly least?: string;
  readonly most?: string;
}

export type Primitive =
  | { readonly kind: 'exact'; readonly text: string; readonly ignoreCase: boolean }
  /** Any `length` characters in a row. */
  | { readonly kind: 'any'; readonly length: number }
  | { readonly kind: 'date' | 'time'; readonly layout: string; readonly range: Range }
  | { readonly kind: 'number'; readonly range: Range; readonly separator: string; readonly decimal: string };

export type RyftQuery =
  | { readonly kind: 'contains'; readonly input: Input; readonly primitive: Primitive }
  | { readonly kind: 'and' | 'or'; readonly operands: readonly RyftQuery[] };

export function exact(text: string, ignoreCase = false): Primitive {
  return { kind: 'exact', text, ignoreCase };
}

export function anyCharacters(length: number): Primitive {
  return { kind: 'any', length };
}

export function contains(input: Input, primitive: Primitive): RyftQuery {
  return { kind: 'contains', input, primitive };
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
  return query.kind === 'contains' ? 1 : query.operands.reduce((sum, each) => sum + termCount(each), 0);
}

function combine(kind: 'and' | 'or', operands: readonly RyftQuery[]): RyftQuery {
  const flat = operands.flatMap((operand) => (operand.kind === kind ? operand.operands : [operand]));
  const distinct = [...new Map(flat.map((operand) => [JSON.stringify(operand), operand])).values()];
  const [only, ...others] = distinct;
  if (only === undefined) throw new RangeError(`${kind.toUpperCase()} needs at least one operand`);
  return others.length === 0 ? only : { kind, operands: distinct };
}
