import type { ImportForeignSchemaStmt, RangeVar } from 'libpg-query';
import { bodiesOf } from '../../../dialect/ast.js';
import { SluiceError, unsupported } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { ForeignTable } from '../../objects.js';
import { editOptions } from '../../sources/edit-options.js';
import { sourceOf } from '../../sources/source-of.js';
import type { DdlContext } from '../ddl-context.js';
import { shortened } from '../new-names.js';
import { makeWayFor, storeTable } from './create-table.js';
import { newForeignTable } from './register.js';

/** Registers the tables of a source's schema, each with the statement's options and with inferred columns. */
export async function importSchema(statement: ImportForeignSchemaStmt, context: DdlContext): Promise<string> {
  const { server_name, remote_schema = '', local_schema, list_type, table_list } = statement;
  const { catalog, identity } = context.names;
  const server = context.names.object('server', server_name);
  const common = editOptions({}, statement.options);
  const blank = (relname: string, options = {}): ForeignTable => {
    const name: RangeVar = { schemaname: local_schema, relname: shortened(relname), relpersistence: 'p' };
    return newForeignTable(name, server.connector, server, { ...common, ...options }, context);
  };

  // Checks the rights before the source is asked anything.
  const { connector, table } = sourceOf(blank(remote_schema), identity.role, catalog, context.connectors);
  const listTables = connector.listTables?.bind(connector);
  if (!listTables) throw unsupported(`IMPORT FOREIGN SCHEMA through connector "${connector.name}"`);
  const found = await context.askSource(`server "${server.name}"`, (work) =>
    listTables(table.options, remote_schema, work),
  );

  const named = bodiesOf(table_list, 'RangeVar').map(({ relname }) => relname);
  const isLimited = list_type === 'FDW_IMPORT_SCHEMA_LIMIT_TO';
  for (const missing of named.filter((name) => !found.some((each) => each.name === name))) {
    const message = `schema "${remote_schema}" of server "${server.name}" has no table "${missing}"`;
    context.notice(new SluiceError(SqlState.undefinedTable, message));
  }
  for (const { name, options } of found.filter((each) => named.includes(each.name) === isLimited)) {
    const imported = blank(name, options);
    makeWayFor(imported, false, context);
    await storeTable(imported, context);
  }
  return 'IMPORT FOREIGN SCHEMA';
}
