/** Undefined unless the text is a JSON object. The parser's own error would quote the text, which may be a secret. */
export function parseJson<Shape>(text: string): Partial<Shape> | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return value !== null && typeof value === 'object' ? value : undefined;
  } catch {
    return undefined;
  }
}
