export interface Field {
  readonly name: string;
  readonly type: CqlType;
}

/** Whether a type is frozen makes no difference to its values, and is left out. */
export type CqlType =
  | { readonly kind: 'scalar'; readonly name: string }
  | { readonly kind: 'list' | 'set'; readonly element: CqlType }
  | { readonly kind: 'vector'; readonly element: CqlType; readonly length: number }
  | { readonly kind: 'map'; readonly key: CqlType; readonly value: CqlType }
  | { readonly kind: 'tuple'; readonly elements: readonly CqlType[] }
  | { readonly kind: 'user'; readonly fields: readonly Field[] };

/** A keyspace's own types: for each, its fields' names and types as `system_schema` spells them. */
export type UserTypes = ReadonlyMap<string, readonly (readonly [name: string, type: string])[]>;

const TOKEN = /"(?:[^"]|"")*"|'(?:[^']|'')*'|\w+|\S/g;

/** Reads a type as `system_schema` spells it: `map<text, frozen<address>>`. */
export function parseCqlType(text: string, userTypes: UserTypes = new Map()): CqlType {
  const tokens: string[] = text.match(TOKEN) ?? [];

  function next(): CqlType {
    const word = tokens.shift() ?? '';
    const inner: CqlType[] = [];
    if (tokens[0] === '<') while (tokens.length > 0 && tokens.shift() !== '>') inner.push(next());
    const [first, second] = inner;
    if (!first) return named(word);
    if (word === 'list' || word === 'set') return { kind: word, element: first };
    if (word === 'map' && second) return { kind: 'map', key: first, value: second };
    if (word === 'vector' && second?.kind === 'scalar')
      return { kind: 'vector', element: first, length: Number(second.name) };
    return word === 'tuple' ? { kind: 'tuple', elements: inner } : first;
  }

  function named(word: string): CqlType {
    const fields = userTypes.get(unquoted(word));
    // A type of the keyspace that is named like a built-in one has quotes.
    if (!fields || BUILT_IN.test(word)) return { kind: 'scalar', name: word === 'varchar' ? 'text' : word };
    return {
      kind: 'user',
      fields: fields.map(([name, type]) => ({ name, type: parseCqlType(type, userTypes) })),
    };
  }

  return next();
}

const BUILT_IN =
  /^(ascii|(big|small|tiny|var)?int|blob|boolean|counter|date|decimal|double|duration|float|inet|text|time|timestamp|(time)?uuid|varchar)$/;

export function quoted(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function unquoted(word: string): string {
  return word.startsWith('"') ? word.slice(1, -1).replaceAll('""', '"') : word;
}

/** Empty for any other type. */
export function scalarName(type: CqlType): string {
  return type.kind === 'scalar' ? type.name : '';
}
