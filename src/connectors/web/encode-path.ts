/** Leaves only RFC 3986's unreserved characters as they are, which is what signatures expect. */
export function encodeStep(text: string): string {
  return encodeURIComponent(text).replace(
    /[!'()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

export function encodePath(path: string): string {
  return path.split('/').map(encodeStep).join('/');
}

export type Query = Readonly<Record<string, string | undefined>>;

/** With its question mark, or empty. `undefined` leaves a parameter out. */
export function encodeQuery(query: Query = {}): string {
  const pairs = Object.entries(query).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}=${encodeStep(value)}`,
  );
  return pairs.length > 0 ? `?${pairs.join('&')}` : '';
}

/** The URL's own path, ready for `/` and more. */
export function basePath({ pathname }: URL): string {
  return pathname.replace(/\/+$/, '');
}
