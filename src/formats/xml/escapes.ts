const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

export function escapeMarkup(text: string): string {
  return text.replace(/[&<>"]/g, (mark) => ENTITIES[mark] ?? mark);
}

/** Spells what `forbidden` matches as `_x0020_`, as both SQL/XML and Excel do where XML has no room for a character. */
export function escapeCodes(text: string, forbidden: RegExp): string {
  const code = (unit: string): string =>
    `_x${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;
  return text.replace(/_(?=x[\da-f]{4})/gi, code).replace(forbidden, code);
}

export function unescapeCodes(text: string): string {
  if (!text.includes('_x')) return text;
  const units = text.replace(/_x([\dA-Fa-f]{4})_/g, (_, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  );
  // Half of a surrogate pair is no character, and DuckDB refuses it.
  return units.replace(/\p{Surrogate}/gu, '\uFFFD');
}

export function withoutPrefix(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}
