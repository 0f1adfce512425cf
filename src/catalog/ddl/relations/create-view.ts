import type { ViewStmt } from 'libpg-query';
import { bodiesOf, descendants, namesOf, optionText, present } from '../../../dialect/ast.js';
import { splitAtKeyword } from '../../../dialect/parse/tokens.js';
import { sameKind } from '../../../dialect/types/expression-type.js';
import { SluiceError, unsupported } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { isTemporary } from '../../built-in.js';
import type { Catalog } from '../../catalog.js';
import type { Binding, RelationObject, Stream, TableColumn, View } from '../../objects.js';
import { queryOf } from '../../stored-sql.js';
import type { DdlContext } from '../ddl-context.js';
import { claimName } from '../new-names.js';
import { redefinedBy, withIdsOf } from '../redefine.js';
import { newRelation, resultColumns, withColumns } from './new-relation.js';

export async function createView(statement: ViewStmt, context: DdlContext): Promise<string> {
  const isBarrier = barrierOption(statement);
  const { head, tail: query } = splitAtKeyword(context.statement.text, 'as');
  if (head.includes('recursive'))
    throw unsupported('CREATE RECURSIVE VIEW', 'Use WITH RECURSIVE in its query.');
  const { catalog, access } = context.names;
  const namespace = context.namespace();
  const compiled = await context.compile(present(statement.query), namespace);
  const { bindings } = namespace;
  const readsTemporary = bindings.some(({ oid }) => isTemporary(present(catalog.find(oid))));
  const name = { ...statement.view, ...(readsTemporary && { relpersistence: 't' }) };
  if (name.relpersistence !== statement.view?.relpersistence) {
    context.notice(
      new SluiceError(SqlState.successfulCompletion, `view "${name.relname}" will be a temporary view`),
    );
  }
  const view = withColumns<View>(
    { ...newRelation(name, context), kind: 'view', query, bindings, isBarrier },
    resultColumns(compiled, statement.aliases),
  );

  const old = statement.replace
    ? catalog.relationIn(view.schema, view.name)
    : redefinedBy(view, false, context);
  if (old) access.requireOwnership(old);
  else claimName(view, false, context);
  context.put(old ? replacing(old, view, context) : view);
  return 'CREATE VIEW';
}

/**
 * The views and streams that may use the column. It goes by the text alone, and so errs toward too many: one counts if
 * it has the name anywhere, takes columns without naming them, or writes the table.
 */
export function viewsUsing(
  relation: RelationObject,
  column: TableColumn,
  catalog: Catalog,
): (View | Stream)[] {
  return [...catalog.all('view'), ...catalog.all('stream')].filter(({ bindings, query, ...user }) => {
    const name = bindings.find(({ oid }) => oid === relation.oid)?.columns[column.id];
    if (name === undefined) return false;
    if (user.kind === 'stream' && user.sink === relation.oid) return true;
    const tree = queryOf(query);
    return (
      [...descendants(tree, 'ColumnRef')].some(
        ({ fields = [] }) => namesOf(fields).includes(name) || fields.some((field) => 'A_Star' in field),
      ) ||
      [...descendants(tree, 'JoinExpr')].some(
        ({ isNatural, usingClause }) => isNatural || namesOf(usingClause).includes(name),
      ) ||
      [...descendants(tree, 'RangeVar')].some(({ alias }) => alias?.colnames)
    );
  });
}

function barrierOption({ options, withCheckOption }: ViewStmt): boolean {
  const [option, another] = bodiesOf(options, 'DefElem');
  const value = option && (optionText(option) ?? 'true').toLowerCase();
  const isKnown =
    !option || (option.defname === 'security_barrier' && /^(true|on|false|off)$/.test(value ?? ''));
  if (isKnown && !another && withCheckOption === 'NO_CHECK_OPTION') return value === 'true' || value === 'on';
  throw unsupported('this option of a view', 'There is one: security_barrier.');
}

function replacing(
  old: RelationObject,
  { query, bindings, isBarrier, columns }: View,
  { names: { catalog }, redefines }: DdlContext,
): View {
  if (old.kind !== 'view') throw new SluiceError(SqlState.wrongObjectType, `"${old.name}" is not a view`);
  const changed = old.columns.find(
    ({ name, type }, index) => columns[index]?.name !== name || !sameKind(columns[index].type, type),
  );
  if (changed && !redefines) {
    throw new SluiceError(
      SqlState.invalidTableDefinition,
      `cannot drop, rename or change the type of view column "${changed.name}"`,
    );
  }
  if (reaches(bindings, old.oid, catalog)) {
    throw new SluiceError(SqlState.invalidObjectDefinition, `view "${old.name}" would refer to itself`);
  }
  return withIdsOf(old, { ...old, query, bindings, isBarrier, columns });
}

function reaches(bindings: readonly Binding[], view: number, catalog: Catalog): boolean {
  return bindings.some(({ oid }) => {
    const target = catalog.find(oid);
    return oid === view || (target?.kind === 'view' && reaches(target.bindings, view, catalog));
  });
}
