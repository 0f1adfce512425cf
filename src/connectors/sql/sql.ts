/** A value that travels apart from the statement's text. */
export interface Bound {
  readonly value: string | number | Buffer | null;
}

/** A statement or a piece of one. Its strings are SQL that Sluice wrote; all that users wrote is bound or quoted. */
export type Sql = string | Bound | readonly Sql[];

export function sql(texts: TemplateStringsArray, ...pieces: readonly Sql[]): Sql {
  return texts.map((text, index) => [text, pieces[index] ?? '']);
}

export function bound(value: Bound['value']): Bound {
  return { value };
}

export function joined(pieces: readonly Sql[], separator = ', '): Sql {
  return pieces.map((piece, index) => (index > 0 ? [separator, piece] : piece));
}

/** The statement's text, with what `placeholder` gives for each value's number from 1. */
export function rendered(
  statement: Sql,
  placeholder: (number: number) => string,
): { text: string; values: Bound['value'][] } {
  const values: Bound['value'][] = [];
  const textOf = (piece: Sql): string => {
    if (typeof piece === 'string') return piece;
    return 'value' in piece ? placeholder(values.push(piece.value)) : piece.map(textOf).join('');
  };
  return { text: textOf(statement), values };
}
