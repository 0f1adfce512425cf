import type { AlterTableCmd, AlterTableStmt, AlterTableType } from 'libpg-query';
import { bodiesOf, bodyOf, itemsOf, present } from '../../../dialect/ast.js';
import { typeOfName } from '../../../dialect/types/type-of-name.js';
import { SluiceError, unsupported } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { isConstraint, type RelationObject, type TableColumn } from '../../objects.js';
import { editOptions } from '../../sources/edit-options.js';
import { expressionOf } from '../../stored-sql.js';
import { ifExists, skipOrFail, type DdlContext } from '../ddl-context.js';
import { dependedOn, dropObjects } from '../drop.js';
import { claimName } from '../new-names.js';
import { commandNoun, findRelation } from '../object-type.js';
import { changeOwner } from '../roles/ownership.js';
import { viewsUsing } from './create-view.js';
import { addColumn, assertNoSubquery, fieldOf, storedExpression, type AnyTable } from './define-column.js';
import { addConstraint, columnsIn } from './define-constraint.js';
import { findColumn, withColumn } from './new-relation.js';
import { register, withOptions } from './register.js';
import { assertUsable, rebuild } from './table-rows.js';

/** Gives the table as it is to be, or the same object for no change. */
type Change = (table: AnyTable, command: AlterTableCmd, context: DdlContext) => AnyTable | Promise<AnyTable>;

const CHANGES: Partial<Record<AlterTableType, Change>> = {
  AT_AddColumn: (table, { def, missing_ok }, context) => {
    const column = present(bodyOf(def, 'ColumnDef'));
    if (!table.columns.some(({ name }) => name === column.colname)) return addColumn(table, column, context);
    const message = `column "${column.colname}" of relation "${table.name}" already exists`;
    skipOrFail(new SluiceError(SqlState.duplicateColumn, message), missing_ok, context);
    return table;
  },
  AT_DropColumn: dropColumn,
  AT_AlterColumnType: (table, { name, def }, { names }) => {
    const column = findColumn(table, name);
    const views = viewsUsing(table, column, names.catalog).map((view) => view.name);
    if (views.length > 0)
      throw unsupported(`changing the type of a column that view ${views.join(', ')} uses`);
    return withColumn(table, { ...column, type: typeOfName(present(bodyOf(def, 'ColumnDef')?.typeName)) });
  },
  AT_ColumnDefault: changeColumn((column, { def }) => {
    if (column.counter) throw unsupported('changing the default of a serial or identity column');
    return { default: def && storedExpression(def, 'DEFAULT expression') };
  }),
  AT_SetNotNull: changeColumn(() => ({ notNull: true })),
  AT_DropNotNull: changeColumn(({ id, name }, _, table) => {
    const isKey =
      table.kind === 'table' &&
      table.indexes.some(({ role, columns }) => role === 'primary key' && columns.includes(id));
    if (isKey) throw new SluiceError(SqlState.invalidTableDefinition, `column "${name}" is in a primary key`);
    return { notNull: undefined };
  }),
  AT_AlterColumnGenericOptions: changeColumn((column, { def }, table) => ({
    field: fieldOf(table, column, itemsOf(def)),
  })),
  AT_AddConstraint: (table, { def }, context) =>
    addConstraint(table, present(bodyOf(def, 'Constraint')), context),
  AT_DropConstraint: dropConstraint,
  AT_GenericOptions: (table, { def }, context) =>
    changeOptions(table, editOptions(optionsOf(table), itemsOf(def)), context),
  AT_SetRelOptions: (table, { def }, context) =>
    changeOptions(table, { ...optionsOf(table), ...editOptions({}, itemsOf(def)) }, context),
};

export async function alterTable(statement: AlterTableStmt, context: DdlContext): Promise<string> {
  const found = ifExists(
    () => findRelation(statement.objtype, present(statement.relation), context),
    statement.missing_ok,
    context,
  );
  if (found) context.names.access.requireOwnership(found);
  for (const command of found ? bodiesOf(statement.cmds, 'AlterTableCmd') : []) {
    const current = context.names.catalog.find(present(found).oid) as RelationObject;
    if (command.newowner) changeOwner(current, command.newowner, context);
    else await apply(command, current, context);
  }
  return `ALTER ${commandNoun(statement.objtype)}`;
}

async function apply(command: AlterTableCmd, before: RelationObject, context: DdlContext): Promise<void> {
  const change = CHANGES[present(command.subtype)];
  if (!change || (before.kind !== 'table' && before.kind !== 'foreign'))
    throw unsupported(
      'this form of ALTER',
      "A table's columns, defaults, constraints, options, name, schema and owner can be altered.",
    );
  if (context.hasPendingRows(before.oid)) {
    throw new SluiceError(
      SqlState.objectInUse,
      `cannot alter "${before.name}" while changes of its rows wait for COMMIT`,
    );
  }
  const after = await change(before, command, context);
  if (after === before) return;
  claimName(after, false, context);
  await assertUsable(after, context);
  if (before.kind === 'foreign' || after.kind === 'foreign' || command.subtype === 'AT_ColumnDefault')
    return context.put(after);

  const using =
    command.subtype === 'AT_AlterColumnType' ? bodyOf(command.def, 'ColumnDef')?.raw_default : undefined;
  if (using) assertNoSubquery(using, 'transform expression');
  await rebuild(before, after, context, new Map(using && [[findColumn(after, command.name).id, using]]));
}

function changeColumn(
  change: (column: TableColumn, command: AlterTableCmd, table: AnyTable) => Partial<TableColumn>,
): Change {
  return (table, command) => {
    const column = findColumn(table, command.name);
    return withColumn(table, { ...column, ...change(column, command, table) });
  };
}

async function dropColumn(
  table: AnyTable,
  { name, missing_ok, behavior }: AlterTableCmd,
  context: DdlContext,
): Promise<AnyTable> {
  const column = ifExists(() => findColumn(table, name), missing_ok, context);
  if (!column) return table;
  const views = viewsUsing(table, column, context.names.catalog);
  if (views.length > 0 && behavior !== 'DROP_CASCADE')
    throw dependedOn(`drop column ${name} of table ${table.name}`, views);
  await dropObjects(views, true, context);
  const columns = table.columns.filter((other) => other !== column);
  if (table.kind === 'foreign') return { ...table, columns };
  return {
    ...table,
    columns,
    indexes: table.indexes.filter((index) => !index.columns.includes(column.id)),
    checks: table.checks.filter(({ condition }) => !columnsIn(expressionOf(condition)).includes(column.name)),
  };
}

function dropConstraint(table: AnyTable, { name, missing_ok }: AlterTableCmd, context: DdlContext): AnyTable {
  const isOther = (constraint: { readonly name: string }): boolean => constraint.name !== name;
  if (table.kind === 'table' && ![...table.checks, ...table.indexes.filter(isConstraint)].every(isOther)) {
    return { ...table, checks: table.checks.filter(isOther), indexes: table.indexes.filter(isOther) };
  }
  const message = `constraint "${name}" of relation "${table.name}" does not exist`;
  skipOrFail(new SluiceError(SqlState.undefinedObject, message), missing_ok, context);
  return table;
}

function optionsOf(table: AnyTable): Readonly<Record<string, string>> {
  return table.kind === 'foreign' ? table.options : {};
}

function changeOptions(
  table: AnyTable,
  options: Readonly<Record<string, string>>,
  context: DdlContext,
): Promise<AnyTable> {
  if (table.kind === 'table') throw unsupported('an option of a local table');
  return register(withOptions(table, options, context), context);
}
