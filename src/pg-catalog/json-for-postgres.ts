/** PostgreSQL refuses a whole document for one NUL or one half of a character, and a file's header can hold either. */
export function jsonForPostgres(value: unknown): string {
  return JSON.stringify(value, (_, item: unknown) =>
    typeof item === 'string' ? Buffer.from(item).toString().replaceAll('\0', '\uFFFD') : item,
  );
}
