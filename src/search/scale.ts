/** Ordered values that can be picked out of a text. */
export interface Scale<Value> {
  /** Each value that the text holds. */
  valuesIn(text: string): Iterable<Value>;
  /** The value of a `Limit`. Undefined if it is none. */
  limit(text: string): Value | undefined;
  /** Negative, zero or positive. */
  compare(left: Value, right: Value): number;
}

/** For values that are each one match of `token`, which has the `g` flag. */
export function* tokenValues<Value>(
  text: string,
  token: RegExp,
  read: (found: string) => Value | undefined,
): Iterable<Value> {
  for (const [found] of text.matchAll(token)) {
    const value = read(found);
    if (value !== undefined) yield value;
  }
}

/** A regular expression for just this text, also within a class. PCRE2 reads it alike if the text is ASCII. */
export function literalRegex(text: string): string {
  return text.replace(/[ -/:-@[-`{-~]/g, (mark) => `\\x${mark.charCodeAt(0).toString(16)}`);
}
