/** A line of its own that ends the data. */
export const END_MARKER = '\\.';

/** The letters that stand for control characters after a backslash. */
export const CONTROL_ESCAPES: ReadonlyMap<string, string> = new Map(
  Object.entries({ b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' }),
);
