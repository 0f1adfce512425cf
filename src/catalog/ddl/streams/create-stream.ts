import { randomUUID } from 'node:crypto';
import { bodyOf, present } from '../../../dialect/ast.js';
import type { CreateStream } from '../../../dialect/parse/stream-statement.js';
import type { SessionClock } from '../../../dialect/types/input/read-date-time.js';
import { SluiceError, unsupported } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { isTemporary } from '../../built-in.js';
import type { Stream } from '../../objects.js';
import { editOptions } from '../../sources/edit-options.js';
import { queryOf } from '../../stored-sql.js';
import type { DdlContext } from '../ddl-context.js';
import { claimName } from '../new-names.js';
import { redefinedBy } from '../redefine.js';
import { chooseSource } from './choose-source.js';
import { startTimeOf, streamOptions } from './stream-options.js';

/** Gives the stream, if it is a new one. `clock` has the time zone as the engine names it. */
export async function createStream(
  statement: CreateStream,
  clock: SessionClock,
  timeZone: string,
  context: DdlContext,
): Promise<Stream | undefined> {
  const { name, query } = statement;
  const { catalog, access } = context.names;
  const options = editOptions({}, statement.options);
  const { start, source } = streamOptions({ options });
  const stream: Stream = {
    kind: 'stream',
    oid: context.newOid(),
    id: randomUUID(),
    name,
    owner: access.role.oid,
    grants: {},
    query,
    ...(await bind(query, source, context)),
    options,
    startTime: startTimeOf(start, clock),
    timeZone,
    isPaused: false,
  };
  const old = statement.replaces
    ? catalog.named('stream', name)
    : redefinedBy(stream, statement.ifNotExists, context);
  if (old) {
    access.requireOwnership(old);
    context.put(replacing(old, stream));
  } else if (claimName(stream, statement.ifNotExists, context)) {
    context.put(stream);
    return stream;
  }
  return undefined;
}

async function bind(
  query: string,
  sourceOption: string | undefined,
  context: DdlContext,
): Promise<Pick<Stream, 'bindings' | 'source' | 'sink'>> {
  const { catalog } = context.names;
  const node = queryOf(query);
  if (bodyOf(node, 'InsertStmt')?.returningClause) throw unsupported('RETURNING in a stream');
  const namespace = context.namespace();
  const compiled = await context.compile(node, namespace);
  if (compiled.verb !== 'INSERT') throw invalid("a stream's statement must be an INSERT");
  const { bindings } = namespace;
  const temporary = bindings.map(({ oid }) => present(catalog.find(oid))).find(isTemporary);
  if (temporary)
    throw invalid(`a stream outlasts the session, and cannot use temporary relation "${temporary.name}"`);

  const source = chooseSource(node, compiled, sourceOption, context);
  const sink = present(catalog.find(compiled.relation.oid));
  if (sink.oid === source.oid) throw invalid(`a stream cannot write its own source, "${sink.name}"`);
  if (sink.kind === 'foreign' && context.connectors.get(sink.connector).insert === undefined)
    throw unsupported(`table "${sink.name}": writing through connector "${sink.connector}"`);
  return { bindings, source: source.oid, sink: sink.oid };
}

/** It goes on from where the old one is, which means something only at the same source, and may owe its sink a batch. */
function replacing(old: Stream, { query, bindings, options, timeZone, source, sink }: Stream): Stream {
  if (source !== old.source || sink !== old.sink)
    throw invalid(`cannot change the source or the sink of stream "${old.name}"`);
  if ((options.start ?? old.options.start) !== old.options.start)
    throw invalid(`cannot change the start of stream "${old.name}"`);
  const start = old.options.start === undefined ? undefined : { start: old.options.start };
  return { ...old, query, bindings, options: { ...options, ...start }, timeZone };
}

function invalid(message: string): SluiceError {
  return new SluiceError(SqlState.invalidObjectDefinition, message);
}
