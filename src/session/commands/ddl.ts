import type { DdlContext } from '../../catalog/ddl/ddl-context.js';
import type { CatalogObject } from '../../catalog/objects.js';
import type { Source } from '../../catalog/sources/source-of.js';
import type { Column } from '../../connectors/api/column.js';
import { bodyOf } from '../../dialect/ast.js';
import type { Compiled } from '../../dialect/compile.js';
import type { Statement } from '../../dialect/parse/parse-statements.js';
import { inferColumns } from '../../engine/parts/infer-columns.js';
import { unsupported } from '../../errors/sluice-error.js';
import { catalogRelationsOf } from '../../pg-catalog/reads-catalog.js';
import { compileInSession } from '../execution/compile-in-session.js';
import { runWrite } from '../execution/run-statement.js';
import { StatementWork } from '../execution/statement-work.js';
import { assertNotFrozen } from '../frozen-catalog.js';
import type { SessionState } from '../session-state.js';
import { NO_PARAMETERS, parametersOf, type Bound, type Command, type CommandContext } from './command.js';
import { describeQuery } from './query.js';
import { startListeners } from './start-listeners.js';

export function ddlCommand(
  change: (ddl: DdlContext) => string | Promise<string>,
  context: CommandContext,
): Command {
  const { session, statement } = context;
  const query = bodyOf(statement.node, 'CreateTableAsStmt')?.query;
  return {
    describe:
      query &&
      (async (declared) => ({
        parameterTypes: (await describeQuery(query, declared, context)).parameterTypes,
      })),
    run: async (bound) => {
      session.assertWritable('a change of the catalog');
      await session.beginQuery();
      if ('ViewStmt' in statement.node && catalogRelationsOf(statement.node, session.names).length > 0)
        throw unsupported('a view of a system catalog');
      const { catalog } = session.names;
      const tag = await change(ddlContext(session, statement, query && bound));
      await startListeners(session, catalog);
      return { tag };
    },
  };
}

export function ddlContext(
  session: SessionState,
  statement: Pick<Statement, 'text' | 'replaces'> = { text: '', replaces: false },
  bound: Bound = NO_PARAMETERS,
): DdlContext {
  const { services, draft } = session;
  const { engine, staged } = session.transaction;
  // Changes are checked at COMMIT against the catalog as it was when the statement began to read it.
  const base = session.committedCatalog;
  const change = (object: CatalogObject, isRemoved: boolean): void => {
    if (session.isCatalogFrozen) assertNotFrozen(object, isRemoved, base);
    draft.change(object, isRemoved, base);
  };
  const compile: DdlContext['compile'] = (node, namespace): Promise<Compiled> =>
    compileInSession(node, session, { parameters: parametersOf(bound), namespace });
  return {
    statement,
    redefines: session.init !== undefined,
    connectors: services.connectors,
    get names() {
      return session.names;
    },
    namespace: () => session.namespace(),
    newOid: () => services.store.newOid(),
    put: (object) => change(object, false),
    remove: (object) => change(object, true),
    notice: (notice) => session.notice('NOTICE', notice),
    changeStorage: async (sql, copied) => {
      await engine.beginWrite();
      if (copied) engine.copied.add(copied.oid);
      await (await session.link.connection()).run(sql, session.signal);
    },
    compile,
    write: async (node, namespace) => (await runWrite(await compile(node, namespace), session)).rowCount,
    truncate: async (node, namespace) => {
      await runWrite(await compile(node, namespace), session, { isTruncate: true });
    },
    askSource: (subject, call) =>
      StatementWork.during(services, session.signal, (work) => work.blaming(subject, () => call(work))),
    inferColumns: (source) => describeSource(source, session),
    hasPendingRows: (oid) => staged.filled(oid).length > 0,
  };
}

function describeSource(
  { connector, table }: Source,
  { services, signal, cache }: SessionState,
): Promise<Column[]> {
  return StatementWork.during(
    services,
    signal,
    (work) =>
      work.calling(table.name, async () => {
        const { sample, columns } = await connector.describe(table.options, work);
        const inferred = sample ? await inferColumns(sample, work) : [];
        return [...inferred.filter(({ name }) => !columns.some((own) => own.name === name)), ...columns];
      }),
    cache,
  );
}
