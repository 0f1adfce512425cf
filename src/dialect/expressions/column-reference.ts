import type { ColumnRef } from 'libpg-query';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { namesOf, present } from '../ast.js';
import type { Context } from '../compilation.js';
import type { Expression } from '../expression.js';
import { findColumn, findRange, findVisibleColumn, type Range, type Scope } from '../query/scope.js';
import { recordOf } from './record.js';

const SYSTEM_COLUMNS = ['ctid', 'xmin', 'xmax', 'cmin', 'cmax', 'tableoid'];

export function compileColumnReference({ fields = [] }: ColumnRef, { scope }: Context): Expression {
  const names = namesOf(fields);
  if (names.length < fields.length) return wholeRow(requireRange(scope, names));
  const name = present(names.pop());
  if (names.length > 0) {
    const range = requireRange(scope, names);
    const column = findColumn(range.columns, name) ?? findColumn(range.undeclared ?? [], name);
    return column?.value ?? missing(`${range.name}.${name}`, name, range);
  }
  const column = findVisibleColumn(scope, name);
  const range = column ? undefined : findRange(scope, name);
  return column?.value ?? (range ? wholeRow(range) : missing(`"${name}"`, name, scope));
}

/** `qualifier` is a table's name, perhaps after a schema's and the database's. */
export function requireRange(scope: Scope, qualifier: readonly string[]): Range {
  const name = qualifier.at(-1) ?? '';
  const range = findRange(scope, name, qualifier.at(-2));
  if (range) return range;
  throw new SluiceError(SqlState.undefinedTable, `missing FROM-clause entry for table "${name}"`);
}

function wholeRow({ columns, isScalar, presence }: Range): Expression {
  if (isScalar) return present(columns[0]).value;
  const record = recordOf(columns);
  return presence ? { sql: `(CASE WHEN ${presence} THEN ${record.sql} END)`, type: record.type } : record;
}

function missing(shown: string, name: string, { columns }: Pick<Range, 'columns'>): never {
  if (SYSTEM_COLUMNS.includes(name)) throw unsupported(`the system column ${name}`);
  const alike = columns.find((column) => column.name.toLowerCase() === name.toLowerCase());
  const advice = name.startsWith('_')
    ? 'A connector fills a metadata column only where the table declares it.'
    : undefined;
  throw new SluiceError(SqlState.undefinedColumn, `column ${shown} does not exist`, {
    hint: alike ? `Perhaps you meant to reference the column "${alike.name}".` : advice,
  });
}
