/** A DuckDB type, taken apart. */
export type NativeShape =
  | { readonly kind: 'scalar'; readonly name: string }
  | { readonly kind: 'list'; readonly element: NativeShape }
  | { readonly kind: 'map'; readonly key: NativeShape; readonly value: NativeShape }
  | { readonly kind: 'struct'; readonly members: readonly NativeMember[] };

export interface NativeMember {
  readonly name: string;
  readonly shape: NativeShape;
}

/** From a type as DESCRIBE spells it. */
export function nativeShape(type: string): NativeShape {
  if (type.endsWith('[]')) return { kind: 'list', element: nativeShape(type.slice(0, -2)) };
  const [, word, inner = ''] = /^(STRUCT|MAP)\((.*)\)$/s.exec(type) ?? [];
  if (word === undefined) return { kind: 'scalar', name: type };
  const items = splitItems(inner);
  if (word === 'STRUCT') return { kind: 'struct', members: items.map(memberOf) };
  return { kind: 'map', key: nativeShape(items[0] ?? ''), value: nativeShape(items[1] ?? '') };
}

function memberOf(item: string): NativeMember {
  const [, quoted, bare = '', type = ''] = /^(?:"((?:[^"]|"")*)"|(\S+)) (.*)$/s.exec(item) ?? [];
  return { name: quoted?.replaceAll('""', '"') ?? bare, shape: nativeShape(type) };
}

function splitItems(list: string): string[] {
  const items: string[] = [];
  let [depth, start] = [0, 0];
  for (const { 0: token, index } of `${list},`.matchAll(/"[^"]*"|[(),]/g)) {
    if (token === '(') depth++;
    if (token === ')') depth--;
    if (token !== ',' || depth > 0) continue;
    items.push(list.slice(start, index).trim());
    start = index + 1;
  }
  return items;
}
