import type { DdlContext } from '../../catalog/ddl/ddl-context.js';
import { alterStream, dropStreams } from '../../catalog/ddl/streams/change-streams.js';
import { createStream } from '../../catalog/ddl/streams/create-stream.js';
import { startsNow } from '../../catalog/ddl/streams/stream-options.js';
import { queryOf } from '../../catalog/stored-sql.js';
import type { AlterStream, CreateStream, StreamStatement } from '../../dialect/parse/stream-statement.js';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { catalogRelationsOf } from '../../pg-catalog/reads-catalog.js';
import { factsOf } from '../execution/compile-in-session.js';
import type { SessionState } from '../session-state.js';
import type { Command, CommandContext } from './command.js';
import { ddlCommand } from './ddl.js';

/** CREATE, ALTER or DROP STREAM. */
export function streamCommand(statement: StreamStatement, context: CommandContext): Command {
  return ddlCommand(async (ddl) => {
    if (statement.verb === 'CREATE') await create(statement, ddl, context.session);
    else if (statement.verb === 'ALTER') await alter(statement, ddl, context.session);
    else dropStreams(statement, ddl);
    return `${statement.verb} STREAM`;
  }, context);
}

async function create(statement: CreateStream, ddl: DdlContext, session: SessionState): Promise<void> {
  if (catalogRelationsOf(queryOf(statement.query), session.names).length > 0)
    throw unsupported('a system catalog in a stream');
  const stream = await createStream(statement, factsOf(session), session.settings.get('timezone'), ddl);
  if (stream && startsNow(stream)) await session.services.streams.anchor(stream, session);
}

async function alter(statement: AlterStream, ddl: DdlContext, session: SessionState): Promise<void> {
  const stream = alterStream(statement, ddl);
  if (!stream || statement.change.kind !== 'discard') return;
  const committed = session.committedCatalog.find(stream.oid);
  if (committed?.kind !== 'stream' || !committed.isPaused) {
    throw new SluiceError(SqlState.objectNotInPrerequisiteState, `stream "${stream.name}" is not paused`, {
      hint: 'Pause it first, in a transaction of its own.',
    });
  }
  const count = await session.services.streams.discardPending(stream, session);
  ddl.notice(new SluiceError(SqlState.successfulCompletion, `pending rows discarded: ${count}`));
}
