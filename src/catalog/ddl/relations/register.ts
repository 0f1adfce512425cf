import type { RangeVar } from 'libpg-query';
import type { Column } from '../../../connectors/api/column.js';
import type { RawOptions } from '../../../connectors/api/parse-options.js';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { dependentsOf } from '../../dependencies.js';
import type { ForeignTable, RelationObject, Server } from '../../objects.js';
import { checkOptions } from '../../sources/edit-options.js';
import { assertMaySetOnTable } from '../../sources/option-rights.js';
import { sourceOf } from '../../sources/source-of.js';
import type { DdlContext } from '../ddl-context.js';
import { dependedOn } from '../drop.js';
import { shortened } from '../new-names.js';
import { newRelation, withColumns } from './new-relation.js';

export function newForeignTable(
  name: RangeVar,
  connector: string,
  server: Server | undefined,
  options: RawOptions,
  context: DdlContext,
): ForeignTable {
  if (server && server.connector !== connector) {
    throw new SluiceError(
      SqlState.wrongObjectType,
      `server "${server.name}" is for connector "${server.connector}", not "${connector}"`,
    );
  }
  return withOptions(
    {
      ...newRelation(name, context),
      kind: 'foreign',
      connector,
      server: server?.oid,
      options: {},
      registered: Date.now(),
    },
    options,
    context,
  );
}

export function withOptions(
  table: ForeignTable,
  options: RawOptions,
  { connectors, names }: DdlContext,
): ForeignTable {
  const connector = connectors.get(table.connector);
  const server = table.server === undefined ? undefined : names.catalog.get('server', table.server);
  checkOptions(connector, options, `table "${table.name}"`);
  assertMaySetOnTable(names.access, connector, server, table.options, options);
  return { ...table, options };
}

/** Checks that the options are complete, and asks the source for the columns if none were declared. */
export async function register(table: ForeignTable, context: DdlContext): Promise<ForeignTable> {
  const { catalog, identity } = context.names;
  const source = sourceOf(table, identity.role, catalog, context.connectors);
  const whole =
    table.columns.length > 0 ? table : withColumns(table, nameable(await context.inferColumns(source)));
  try {
    source.connector.validate?.({ ...source.table, columns: whole.columns });
  } catch (error) {
    throw SluiceError.from(error, SqlState.fdwError).within(`table "${table.name}"`);
  }
  return whole;
}

/** Spark's `CREATE OR REPLACE`, which takes the place of a registration and of nothing that holds data. */
export function replaceRegistration({ schema, name }: RelationObject, context: DdlContext): void {
  const { catalog, access } = context.names;
  const old = catalog.relationIn(schema, name);
  if (old?.kind !== 'foreign') return;
  access.requireOwnership(old);
  const dependents = dependentsOf(catalog, old.oid);
  if (dependents.length > 0) throw dependedOn(`replace foreign table ${name}`, dependents);
  context.remove(old);
}

/** A field's name may be longer than a column's can be. */
function nameable(columns: readonly Column[]): Column[] {
  return columns.map((column, index) => {
    if (shortened(column.name) === column.name) return column;
    return {
      ...column,
      name: `${shortened(column.name, 57)}_${index + 1}`,
      field: column.field ?? column.name,
    };
  });
}
