import { unsupported } from '../../../errors/sluice-error.js';
import { sqlTypeOf, type ParquetField } from '../../../formats/parquet/parquet-schema.js';
import { timestampText } from '../../../types/instants.js';
import { plainDecimal } from '../../../types/plain-decimal.js';
import { isInstant, type SqlType } from '../../../types/sql-type.js';
import { parseIsoInstant } from '../iso-instant.js';
import type { FileAction } from '../log/actions.js';

/** What the file's action calls a partition column. Like the table's list of them, it may use another letter case. */
export function partitionKey(
  { partitionValues }: FileAction,
  { storedName }: ParquetField,
): string | undefined {
  if (partitionValues && Object.hasOwn(partitionValues, storedName)) return storedName;
  return Object.keys(partitionValues ?? {}).find((key) => key.toLowerCase() === storedName.toLowerCase());
}

/** A file's value of a partition column, as the log spells it. */
export function partitionValue(file: FileAction, field: ParquetField): string | null {
  const key = partitionKey(file, field);
  return (key !== undefined && file.partitionValues?.[key]) || null;
}

/** The same in PostgreSQL's form, for a column of the type `declared`. */
export function partitionText(file: FileAction, field: ParquetField, declared: SqlType): string | null {
  const value = partitionValue(file, field);
  const type = sqlTypeOf(field.type);
  if (value === null) return null;
  // Writers do not agree on how to spell one.
  if (type.kind === 'bytea') throw unsupported(`the binary partition column "${field.name}"`);
  if (type.kind === 'numeric') return plainDecimal(value) ?? value;
  const instant =
    isInstant(type) && [type.kind, declared.kind].includes('timestamptz')
      ? parseIsoInstant(value)
      : undefined;
  return instant === undefined ? value : timestampText(instant, '+00');
}
