/*
 * JSON that is known to be valid, taken apart one level at a time. Values stay text, so that a number keeps its digits
 * and a `json` value its spacing.
 */

type JsonKind = 'object' | 'array' | 'string' | 'number' | 'boolean' | 'null';

type Member = readonly [key: string, value: string];

const KINDS: Record<string, JsonKind> = {
  '{': 'object',
  '[': 'array',
  '"': 'string',
  t: 'boolean',
  f: 'boolean',
  n: 'null',
};

export function jsonKind(json: string): JsonKind {
  return KINDS[json.trimStart().charAt(0)] ?? 'number';
}

export function isContainer(json: string): boolean {
  return jsonKind(json) === 'object' || jsonKind(json) === 'array';
}

/** An array's items, or an object's keys and values in turn. */
export function elementsOf(container: string): string[] {
  const elements: string[] = [];
  let [depth, start] = [0, 0];
  for (let index = 0; index < container.length; index++) {
    const character = container[index];
    if (character === '"') {
      while (container[++index] !== '"' && index < container.length) if (container[index] === '\\') index++;
    } else if (character === '{' || character === '[') {
      if (++depth === 1) start = index + 1;
    } else if (
      character === '}' || character === ']'
        ? --depth === 0
        : depth === 1 && (character === ',' || character === ':')
    ) {
      elements.push(container.slice(start, index).trim());
      start = index + 1;
    }
  }
  return elements[0] === '' ? [] : elements;
}

export function membersOf(object: string): Member[] {
  const elements = elementsOf(object);
  return elements.flatMap((key, index) =>
    index % 2 === 0 ? [[unquoted(key), elements[index + 1] ?? 'null'] as const] : [],
  );
}

/** A string's content, and any other value's JSON. */
export function unquoted(json: string): string {
  if (!json.startsWith('"')) return json;
  return json.includes('\\') ? (JSON.parse(json) as string) : json.slice(1, -1);
}

/** What `->>` makes of a value. */
export function asText(json: string): string | null {
  return json === 'null' ? null : unquoted(json);
}

export function jsonbArray(items: readonly string[]): string {
  return `[${items.join(', ')}]`;
}
