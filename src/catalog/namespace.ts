import type { RangeVar } from 'libpg-query';
import { bodyOf, descendants } from '../dialect/ast.js';
import type {
  Namespace,
  Relation,
  RelationColumn,
  StoredRelation,
  TablePrivilege,
} from '../dialect/environment.js';
import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import type { TextRow } from '../types/row-batch.js';
import { Access } from './access.js';
import { READ_ALL_DATA } from './built-in.js';
import type { ConnectorRegistry } from './connector-registry.js';
import { Names, spell } from './names.js';
import {
  isRelation,
  type Binding,
  type RelationObject,
  type Stream,
  type SystemView,
  type View,
} from './objects.js';
import { callResolver } from './sources/table-call.js';
import { keysOf, positionsOf, sequenceName, storageName } from './storage.js';
import { expressionOf, queryOf } from './stored-sql.js';

/** Shows the catalog to the compiler, and checks each privilege that a statement needs. */
export class CatalogNamespace implements Namespace {
  /** What each name that was asked for meant. */
  readonly bindings: Binding[] = [];

  constructor(
    private readonly names: Names,
    private readonly rowsOf: (view: SystemView) => readonly TextRow[],
    private readonly connectors: ConnectorRegistry,
  ) {}

  relation(name: RangeVar, privileges: readonly TablePrivilege[]): Relation {
    const object = this.names.relation(name);
    for (const privilege of privileges) this.names.access.require(privilege, object);
    const columns = Object.fromEntries(object.columns.map(({ id, name }) => [id, name]));
    this.bindings.push({ schemaName: name.schemaname, name: name.relname ?? '', oid: object.oid, columns });
    return this.relationOf(object);
  }

  tableFunction(name: string): ReturnType<typeof callResolver> {
    return callResolver(name, this.names, this.connectors);
  }

  /** Checks no privilege on the object itself. */
  relationOf(object: RelationObject, reader = this.names.identity.role): Relation {
    const { oid, name } = object;
    const { access } = this.names;
    const schema = this.names.catalog.get('schema', object.schema).name;
    const base = { oid, schema, name, columns: columnsOf(object) };
    switch (object.kind) {
      case 'table':
        return {
          ...base,
          kind: 'stored',
          storage: storageName(object),
          keys: keysOf(object).map((key) => ({
            name: key.name,
            primary: key.role === 'primary key',
            columns: positionsOf(object, key),
          })),
          checks: object.checks.map((check) => ({
            name: check.name,
            condition: expressionOf(check.condition),
          })),
        };
      case 'foreign': {
        const offered = this.connectors.find(object.connector)?.splitColumns;
        const splitColumns = offered?.filter(
          (column) => !object.columns.some(({ name }) => name === column.name),
        );
        return { ...base, kind: 'foreign', reader, splitColumns };
      }
      case 'view':
        return {
          ...base,
          kind: 'view',
          query: queryOf(object.query),
          namespace: this.namespaceOf(object),
          isBarrier: object.isBarrier,
          lendsRights: !access.actsAs(object.owner) && !access.isMemberOf(READ_ALL_DATA),
        };
      case 'system':
        return { ...base, kind: 'listed', rows: this.rowsOf(object) };
    }
  }

  /** Within a view or a stream, names mean what they meant when it was made, and its owner's rights count. */
  namespaceOf(view: View | Stream): Namespace {
    const { catalog } = this.names;
    return {
      tableFunction: (name) =>
        callResolver(name, new Names(catalog, { ...this.names.identity, role: view.owner }), this.connectors),
      relation: (name, privileges) => {
        const binding = view.bindings.find(
          (bound) => bound.name === name.relname && bound.schemaName === name.schemaname,
        );
        const object = binding && catalog.find(binding.oid);
        if (!binding || !object || !isRelation(object)) {
          throw new SluiceError(
            SqlState.undefinedTable,
            `relation "${spell(name)}" of ${view.kind} "${view.name}" has been dropped`,
          );
        }
        const access = new Access(catalog, view.owner);
        for (const privilege of privileges) access.require(privilege, object);
        const relation = this.relationOf(object, view.owner);
        const columns = relation.columns.map((column, index) => {
          const boundName = binding.columns[object.columns[index]?.id ?? 0];
          return { ...column, name: boundName ?? column.name, hidden: boundName === undefined };
        });
        const checks = relation.kind === 'stored' &&
          view.kind === 'stream' && { checks: checksOver(relation, columns) };
        return { ...relation, ...checks, schema: name.schemaname ?? relation.schema, columns };
      },
    };
  }
}

/** The table's checks, for a statement that knows its columns by other names. */
function checksOver(table: StoredRelation, columns: readonly RelationColumn[]): StoredRelation['checks'] {
  const names = new Map(table.columns.map(({ name }, index) => [name, columns[index]?.name]));
  return structuredClone(table.checks).map((check) => {
    for (const { fields } of descendants(check.condition, 'ColumnRef')) {
      const last = bodyOf(fields?.at(-1), 'String');
      if (last?.sval) last.sval = names.get(last.sval) ?? last.sval;
    }
    return check;
  });
}

function columnsOf(object: RelationObject): RelationColumn[] {
  return object.columns.map((column) => ({
    name: column.name,
    type: column.type,
    default: column.default === undefined ? undefined : expressionOf(column.default),
    sequence: column.counter && sequenceName(object, column),
    generatedAlways: column.counter === 'always',
  }));
}
