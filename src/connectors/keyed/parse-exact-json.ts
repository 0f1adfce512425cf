export class JsonNumber {
  constructor(readonly text: string) {}
}

export type Json = null | boolean | string | JsonNumber | Json[] | Map<string, Json>;

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** Keeps every digit of a number, and any name of a member, `__proto__` too.  */
export function parseExactJson(text: string): Json {
  // Both become strings, whose first letter tells which they were.
  const marked = text.replace(STRING_OR_NUMBER, (token) =>
    token.startsWith('"') ? `"s${token.slice(1)}` : `"n${token}"`,
  );
  return JSON.parse(marked, (_, value: Json | Record<string, Json>) => {
    if (typeof value === 'string')
      return value.startsWith('n') ? new JsonNumber(value.slice(1)) : value.slice(1);
    if (value === null || typeof value === 'boolean' || Array.isArray(value)) return value;
    return new Map(Object.entries(value).map(([name, member]) => [name.slice(1), member]));
  }) as Json;
}
