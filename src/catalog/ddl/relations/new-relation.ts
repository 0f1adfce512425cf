import type { Node, RangeVar } from 'libpg-query';
import type { Column } from '../../../connectors/api/column.js';
import { namesOf } from '../../../dialect/ast.js';
import type { Compiled } from '../../../dialect/compile.js';
import { columnType } from '../../../dialect/types/expression-type.js';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { EVERY_SCHEMA } from '../../built-in.js';
import type { RelationObject, TableColumn } from '../../objects.js';
import type { DdlContext } from '../ddl-context.js';
import { withPrivileges } from '../roles/grant-list.js';

type Blank = Pick<
  RelationObject,
  'oid' | 'name' | 'schema' | 'owner' | 'grants' | 'columns' | 'lastColumnId'
>;

/** What every new relation starts with. */
export function newRelation(name: RangeVar, context: DdlContext): Blank {
  const schema = context.names.creationSchema(name).oid;
  const { oid: owner, defaultGrants } = context.names.access.role;
  const grants = Object.entries(defaultGrants[schema] ?? {}).reduce(
    (all, [grantee, privileges]) => withPrivileges(all, [Number(grantee)], privileges, true),
    defaultGrants[EVERY_SCHEMA] ?? {},
  );
  return {
    oid: context.newOid(),
    name: name.relname ?? '',
    schema,
    owner,
    grants,
    columns: [],
    lastColumnId: 0,
  };
}

export function withColumns<Relation extends RelationObject>(
  relation: Relation,
  added: readonly Omit<TableColumn, 'id'>[],
): Relation {
  const columns = [
    ...relation.columns,
    ...added.map((column, index) => ({ ...column, id: relation.lastColumnId + index + 1 })),
  ];
  const names = new Set<string>();
  for (const { name } of columns) {
    if (names.has(name))
      throw new SluiceError(SqlState.duplicateColumn, `column "${name}" specified more than once`);
    names.add(name);
  }
  return { ...relation, columns, lastColumnId: relation.lastColumnId + added.length };
}

/** The columns that hold a query's result, under the names of a list that may cover only the first. */
export function resultColumns({ columns = [] }: Compiled, aliases: readonly Node[] | undefined): Column[] {
  const names = namesOf(aliases);
  if (names.length > columns.length)
    throw new SluiceError(SqlState.syntaxError, 'too many column names were specified');
  return columns.map(({ name, type }, index) => ({ name: names[index] ?? name, type: columnType(type) }));
}

export function findColumn(relation: RelationObject, name: string | undefined): TableColumn {
  const column = relation.columns.find((candidate) => candidate.name === name);
  if (column) return column;
  throw new SluiceError(
    SqlState.undefinedColumn,
    `column "${name}" of relation "${relation.name}" does not exist`,
  );
}

export function withColumn<Relation extends RelationObject>(
  relation: Relation,
  column: TableColumn,
): Relation {
  return { ...relation, columns: relation.columns.map((other) => (other.id === column.id ? column : other)) };
}
