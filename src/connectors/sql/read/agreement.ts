import type { SqlType } from '../../../types/sql-type.js';

/*
 * A column's value is the source's text, read as the declared type: exactly, or not at all. The source may work on its
 * own values in Sluice's place only where that reading keeps their equality and order.
 */

const FAMILIES: Partial<Record<SqlType['kind'], string>> = {
  int2: 'exact',
  int4: 'exact',
  int8: 'exact',
  numeric: 'exact',
  date: 'instant',
  timestamp: 'instant',
  timestamptz: 'instant',
  text: 'text',
  varchar: 'text',
  bpchar: 'text',
};

export function familyOf({ kind }: SqlType): string {
  return FAMILIES[kind] ?? kind;
}

export function valuesAgree(declared: SqlType, remote: SqlType): boolean {
  // Reading drops the trailing spaces of a `character(n)`, and those past a length.
  if (declared.kind === 'bpchar') return remote.kind === 'bpchar';
  if (declared.kind === 'varchar' && declared.length !== undefined)
    return (
      remote.kind === 'bpchar' ||
      (remote.kind === 'varchar' && (remote.length ?? Infinity) <= declared.length)
    );
  if (declared.kind === 'bool' && familyOf(remote) === 'exact') return true;
  return familyOf(declared) === familyOf(remote);
}

/** A blank text is NULL in any column that is not text itself. */
export function nullsAgree(declared: SqlType, remote: SqlType): boolean {
  return familyOf(remote) !== 'text' || familyOf(declared) === 'text';
}
