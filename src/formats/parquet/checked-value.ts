import { quoteText } from '../../duckdb-sql/quote.js';
import { raise } from '../../duckdb-sql/raise.js';
import { SqlState } from '../../errors/sql-state.js';
import { isInstant } from '../../types/sql-type.js';
import { mapItems, memberSql } from './nested-sql.js';
import type { ParquetField, ParquetType } from './parquet-schema.js';

/** The value, unless it has a NULL where the schema allows none, or an infinite date, which only DuckDB could read. */
export function checkedValue(sql: string, { name, type, isNullable }: ParquetField): string {
  const failure = failureOf(sql, type, isNullable, name);
  return failure ? `CASE WHEN ${failure} THEN NULL ELSE ${sql} END` : sql;
}

/** A condition that is never true, and fails the statement on a bad value. None where no value is bad. */
function failureOf(sql: string, type: ParquetType, isNullable: boolean, name: string): string | undefined {
  const failing = (condition: string, code: string, message: string): string =>
    `CASE WHEN ${condition} THEN ${raise(code, quoteText(message))} ELSE false END`;
  const inItems = (listSql: string, item: ParquetType, holdsNull: boolean): string | undefined =>
    failureOf('', item, holdsNull, name) &&
    `list_bool_or(${mapItems(listSql, (each) => failureOf(each, item, holdsNull, name) ?? '')})`;

  const failures: (string | undefined)[] = [];
  if (!isNullable) {
    const message = `null value in column "${name}" violates not-null constraint`;
    failures.push(failing(`${sql} IS NULL`, SqlState.notNullViolation, message));
  }
  if (type.kind === 'scalar' && isInstant(type.type))
    failures.push(
      failing(`isinf(${sql})`, SqlState.datetimeFieldOverflow, `column "${name}" cannot hold infinity`),
    );
  if (type.kind === 'list') failures.push(inItems(sql, type.element, type.holdsNull));
  if (type.kind === 'map')
    failures.push(
      inItems(`map_keys(${sql})`, type.key, true),
      inItems(`map_values(${sql})`, type.value, type.holdsNull),
    );
  for (const field of type.kind === 'struct' ? type.fields : []) {
    const inner = failureOf(
      memberSql(sql, field.storedName),
      field.type,
      field.isNullable,
      `${name}.${field.name}`,
    );
    failures.push(inner && `CASE WHEN ${sql} IS NOT NULL THEN ${inner} END`);
  }
  return failures.filter(Boolean).join(' OR ') || undefined;
}
