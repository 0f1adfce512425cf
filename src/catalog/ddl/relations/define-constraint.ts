import type { Constraint, Node } from 'libpg-query';
import { descendants, namesOf, present } from '../../../dialect/ast.js';
import { SluiceError, unsupported } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { Index, Table } from '../../objects.js';
import type { DdlContext } from '../ddl-context.js';
import { chooseName } from '../new-names.js';
import { storedExpression, type AnyTable } from './define-column.js';
import { findColumn } from './new-relation.js';

const SUFFIXES: Record<Index['role'], string> = {
  'primary key': 'pkey',
  'unique constraint': 'key',
  'unique index': 'idx',
  'plain index': 'idx',
};

const REFUSED: Partial<Record<string, string>> = {
  CONSTR_FOREIGN: 'FOREIGN KEY',
  CONSTR_EXCLUSION: 'EXCLUDE',
  CONSTR_GENERATED: 'a generated column',
};

/** `column` is the one beside which the constraint is written. */
export function addConstraint(
  table: AnyTable,
  constraint: Constraint,
  context: DdlContext,
  column?: string,
): Table {
  const { contype = '', conname } = constraint;
  if (table.kind === 'foreign')
    throw unsupported('a constraint on a foreign table', 'Sluice cannot enforce it at the source.');
  if (
    constraint.deferrable ||
    constraint.nulls_not_distinct ||
    constraint.skip_validation ||
    constraint.indexname
  ) {
    throw unsupported('a constraint with DEFERRABLE, NULLS NOT DISTINCT, NOT VALID or USING INDEX');
  }
  if ([...table.checks, ...table.indexes].some(({ name }) => name === conname)) {
    throw new SluiceError(
      SqlState.duplicateObject,
      `constraint "${conname}" for relation "${table.name}" already exists`,
    );
  }
  const columns = column === undefined ? namesOf(constraint.keys) : [column];
  switch (contype) {
    case 'CONSTR_PRIMARY':
      return addIndex(table, 'primary key', conname, columns, context);
    case 'CONSTR_UNIQUE':
      return addIndex(table, 'unique constraint', conname, columns, context);
    case 'CONSTR_CHECK': {
      const condition = present(constraint.raw_expr);
      const named = columnsIn(condition);
      const name =
        conname ?? chooseName(table, named.length === 1 ? named : [], 'check', context.names.catalog);
      return {
        ...table,
        checks: [...table.checks, { name, condition: storedExpression(condition, 'check constraint') }],
      };
    }
    default:
      throw unsupported(REFUSED[contype] ?? 'this kind of constraint');
  }
}

export function addIndex(
  table: Table,
  role: Index['role'],
  given: string | undefined,
  names: readonly string[],
  context: DdlContext,
): Table {
  const isPrimary = role === 'primary key';
  if (isPrimary && table.indexes.some((index) => index.role === role)) {
    throw new SluiceError(
      SqlState.invalidTableDefinition,
      `multiple primary keys for table "${table.name}" are not allowed`,
    );
  }
  const ids = names.map((name) => findColumn(table, name).id);
  const name = given ?? chooseName(table, isPrimary ? [] : names, SUFFIXES[role], context.names.catalog);
  return {
    ...table,
    columns: table.columns.map((column) =>
      isPrimary && ids.includes(column.id) ? { ...column, notNull: true } : column,
    ),
    indexes: [...table.indexes, { name, role, columns: ids }],
  };
}

export function columnsIn(expression: Node): string[] {
  return [
    ...new Set([...descendants(expression, 'ColumnRef')].flatMap(({ fields }) => namesOf(fields).slice(-1))),
  ];
}
