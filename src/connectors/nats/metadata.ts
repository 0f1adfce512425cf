import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { typeName, type SqlType } from '../../types/sql-type.js';
import type { Column } from '../api/column.js';

/** The kinds of type that each may be declared with. */
const KINDS = {
  _subject: ['text', 'varchar'],
  _key: ['text', 'varchar', 'int2', 'int4', 'int8', 'uuid'],
  _seq: ['int8', 'int4', 'numeric'],
  _time: ['timestamptz', 'timestamp'],
  _headers: ['jsonb', 'json', 'text'],
} as const satisfies Record<string, readonly SqlType['kind'][]>;

type MetadataName = keyof typeof KINDS;

/** Inference adds these, so that tools which only show a table's columns can filter on them. */
export const INFERRED_METADATA: readonly Column[] = [
  { name: '_subject', type: { kind: 'text' } },
  { name: '_seq', type: { kind: 'int8' } },
  { name: '_time', type: { kind: 'timestamptz' } },
];

/** Undefined for a column that the payload holds. */
export function metadataName({ name, field }: Column): MetadataName | undefined {
  return field === undefined && Object.hasOwn(KINDS, name) ? (name as MetadataName) : undefined;
}

export function findMetadata(columns: readonly Column[], name: MetadataName): Column | undefined {
  return columns.find((column) => metadataName(column) === name);
}

export function isFilledIn(column: Column): boolean {
  return ['_subject', '_seq', '_time'].includes(metadataName(column) ?? '');
}

export function checkMetadataType(column: Column): void {
  const name = metadataName(column);
  const kinds: readonly SqlType['kind'][] | undefined = name && KINDS[name];
  if (!kinds || kinds.includes(column.type.kind)) return;
  throw new SluiceError(
    SqlState.datatypeMismatch,
    `column "${name}" cannot be of type ${typeName(column.type)}`,
    {
      hint: `Its types are: ${kinds.map((kind) => typeName({ kind } as SqlType)).join(', ')}.`,
    },
  );
}
