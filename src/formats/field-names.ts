/** PostgreSQL cuts names at 63 bytes. This leaves room for a number that tells two apart. */
const MAX_BYTES = 58;

/** A name that needs no quotes in SQL: `Event Time` gives `event_time`. Empty if the text has no letter or digit. */
export function identifierOf(text: string): string {
  if (/^[a-z_][a-z\d_]{0,62}$/.test(text)) return text;
  const words = text
    .normalize('NFC')
    .toLowerCase()
    .split(/[^\p{L}\p{M}\p{N}_]+/u);
  const name = words
    .filter((word) => word !== '')
    .join('_')
    .replace(/^\d/, '_$&');
  if (Buffer.byteLength(name) <= MAX_BYTES + 5) return name;
  return new TextDecoder().decode(Buffer.from(name).subarray(0, MAX_BYTES), { stream: true });
}

/** A distinct column name for each field. A field that is spelled like its column has the first claim to the name. */
export function columnNames(fields: readonly string[]): string[] {
  const wanted = fields.map((field, index) => identifierOf(field) || `column${index + 1}`);
  const taken = new Set(wanted);
  const owners = new Map<string, number>();
  for (const names of [fields, wanted])
    for (const [index, name] of names.entries()) if (!owners.has(name)) owners.set(name, index);
  const lastNumbers = new Map<string, number>();
  return wanted.map((name, index) => {
    if (owners.get(name) === index) return name;
    const stem = new TextDecoder().decode(Buffer.from(name).subarray(0, MAX_BYTES), { stream: true });
    let number = lastNumbers.get(stem) ?? 2;
    while (taken.has(`${stem}_${number}`)) number++;
    lastNumbers.set(stem, number);
    taken.add(`${stem}_${number}`);
    return `${stem}_${number}`;
  });
}
