import { startsNow, streamOptions } from '../catalog/ddl/streams/stream-options.js';
import type { Stream } from '../catalog/objects.js';
import { scanningBy } from '../catalog/sources/scanning-by.js';
import { sourceOf, type Source } from '../catalog/sources/source-of.js';
import { queryOf } from '../catalog/stored-sql.js';
import type { Changes, StreamStart } from '../connectors/api/changes.js';
import type { Compiled } from '../dialect/compile.js';
import { SluiceError, unsupported } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import { NO_PARAMETERS, parametersOf } from '../session/commands/command.js';
import { compileInSession } from '../session/execution/compile-in-session.js';
import type { StatementWork } from '../session/execution/statement-work.js';
import type { SessionState } from '../session/session-state.js';

interface SourceChanges {
  /** The stream's INSERT. */
  readonly compiled: Compiled;
  readonly changes: Changes;
  /** The source as a table that holds only the changes. */
  readonly narrowed: Source;
}

/** Asks the source what follows `position`. Compiling comes first, as it checks the owner's rights. */
export async function sourceChanges(
  stream: Stream,
  position: string | undefined,
  session: SessionState,
  work: StatementWork,
): Promise<SourceChanges> {
  const { catalog } = session.names;
  const compiled = await compileInSession(queryOf(stream.query), session, {
    parameters: parametersOf(NO_PARAMETERS),
    namespace: session.namespace().namespaceOf(stream),
  });
  const registered = catalog.get('foreign', stream.source);
  const reader = readerOf(compiled, registered.oid, registered.name);
  const { connector, table } = sourceOf(registered, reader, catalog, session.services.connectors);
  const request = { streamId: stream.id, position, start: startOf(stream), skip: streamOptions(stream).skip };
  const changes = await work.calling(table.name, () => {
    if (connector.changesSince) return connector.changesSince(table, request, work);
    throw unsupported(`streaming from connector "${connector.name}"`);
  });
  const narrowed = scanningBy(connector, (_, scanRequest) => changes.scan(scanRequest));
  return { compiled, changes, narrowed: { connector: narrowed, table } };
}

/** Through a view, it is the view's owner. All mentions of the source share one batch, so they must agree. */
function readerOf({ compilation }: Compiled, source: number, name: string): number {
  const [reader, another] = new Set(
    compilation.scans.filter(({ oid }) => oid === source).map((it) => it.reader),
  );
  if (another !== undefined)
    throw unsupported(`reading the source "${name}" with the rights of several roles`);
  if (reader !== undefined) return reader;
  throw new SluiceError(SqlState.invalidObjectDefinition, `the query no longer reads its source, "${name}"`);
}

function startOf(stream: Stream): StreamStart {
  if (startsNow(stream)) return { kind: 'now' };
  return stream.startTime === undefined
    ? { kind: 'beginning' }
    : { kind: 'time', time: new Date(stream.startTime) };
}
