/** Value `i` is the UTF-8 text at `bytes[starts[i]]`, `lengths[i]` bytes long. A length of -1 is NULL. */
export interface TextColumn {
  readonly bytes: Buffer;
  readonly starts: Int32Array;
  readonly lengths: Int32Array;
}

export function textAt(column: TextColumn, row: number): string | null {
  const length = column.lengths[row] ?? -1;
  const start = column.starts[row] ?? 0;
  return length < 0 ? null : column.bytes.toString('utf8', start, start + length);
}

export function sliceText({ bytes, starts, lengths }: TextColumn, start: number, end: number): TextColumn {
  return { bytes, starts: starts.subarray(start, end), lengths: lengths.subarray(start, end) };
}

/** The bytes of all values together. */
export function textSize({ lengths }: TextColumn): number {
  let size = 0;
  for (let row = 0; row < lengths.length; row++) size += Math.max(0, lengths[row] ?? 0);
  return size;
}

export function columnOf(values: readonly (string | null)[]): TextColumn {
  const starts = new Int32Array(values.length);
  const lengths = new Int32Array(values.length);
  const bytes = Buffer.alloc(values.reduce((size, value) => size + Buffer.byteLength(value ?? ''), 0));
  let offset = 0;
  values.forEach((value, row) => {
    const length = bytes.write(value ?? '', offset);
    starts[row] = offset;
    lengths[row] = value === null ? -1 : length;
    offset += length;
  });
  return { bytes, starts, lengths };
}
