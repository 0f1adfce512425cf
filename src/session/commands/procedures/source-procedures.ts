import { sourceOf, type Source } from '../../../catalog/sources/source-of.js';
import type { ConnectorContext } from '../../../connectors/api/context.js';
import type { VacuumRequest } from '../../../connectors/api/table-connector.js';
import { splitName } from '../../../dialect/functions/strings/parse-ident.js';
import { SluiceError, unsupported } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { StatementWork } from '../../execution/statement-work.js';
import type { SessionState } from '../../session-state.js';
import type { Procedure } from './procedure.js';

/** Gives nothing if the table's connector has no such thing. */
type Action = (
  source: Source,
  args: readonly string[],
  context: ConnectorContext,
) => Promise<void> | undefined;

/** They act on a table's source at once, and no ROLLBACK can undo them. */
export const sourceProcedures: readonly Procedure[] = [
  onSource('sluice.create_source', [], ({ connector, table }, _, context) =>
    connector.create?.(table, context),
  ),
  onSource('sluice.drop_source', [], ({ connector, table }, _, context) => connector.drop?.(table, context)),
  onSource('sluice.vacuum', ['hours', 'force'], ({ connector, table }, args, context) =>
    connector.vacuum?.(table, vacuumRequest(args), context),
  ),
];

function onSource(name: string, optional: readonly string[], action: Action): Procedure {
  return {
    name,
    parameters: ['table'],
    optional,
    async run([table = '', ...rest], session) {
      session.assertWritable(name);
      const source = ownedSource(table, session);
      await StatementWork.during(session.services, session.signal, (work) =>
        work.calling(source.table.name, () => {
          const done = action(source, rest, work);
          if (!done) throw unsupported(`${name} through connector "${source.connector.name}"`);
          return done;
        }),
      );
    },
  };
}

function ownedSource(name: string, { names, services, transaction }: SessionState): Source {
  const [relname, schemaname, catalogname] = splitName(name, true).reverse();
  const table = names.relation({ relname, schemaname, catalogname });
  if (table.kind !== 'foreign')
    throw new SluiceError(SqlState.wrongObjectType, `"${table.name}" is not a connector's table`);
  names.access.requireOwnership(table);
  if (transaction.staged.filled(table.oid).length > 0)
    throw new SluiceError(SqlState.objectInUse, `table "${table.name}" has changes that wait for COMMIT`);
  return sourceOf(table, names.identity.role, names.catalog, services.connectors);
}

function vacuumRequest([hours, word]: readonly string[]): VacuumRequest {
  if (/^\d+(\.\d+)?$/.test(hours ?? '0') && (word ?? 'force') === 'force')
    return {
      retention: hours === undefined ? undefined : Number(hours) * 3_600_000,
      force: word !== undefined,
    };
  throw new SluiceError(
    SqlState.invalidParameterValue,
    "sluice.vacuum takes a number of hours, and then the word 'force'",
  );
}
