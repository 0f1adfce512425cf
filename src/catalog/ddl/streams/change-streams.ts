import type { AlterStream, DropStreams } from '../../../dialect/parse/stream-statement.js';
import { unsupported } from '../../../errors/sluice-error.js';
import type { Stream } from '../../objects.js';
import { editOptions } from '../../sources/edit-options.js';
import { ifExists, type DdlContext } from '../ddl-context.js';
import { claimName } from '../new-names.js';
import { changeOwner } from '../roles/ownership.js';
import { streamOptions } from './stream-options.js';

/** Gives the stream as it was. */
export function alterStream(statement: AlterStream, context: DdlContext): Stream | undefined {
  const stream = findOwn(statement.name, statement.ifExists, context);
  if (stream) apply(statement.change, stream, context);
  return stream;
}

export function dropStreams(statement: DropStreams, context: DdlContext): void {
  const streams = statement.names.flatMap((name) => findOwn(name, statement.ifExists, context) ?? []);
  for (const stream of streams) context.remove(stream);
}

function apply(change: AlterStream['change'], stream: Stream, context: DdlContext): void {
  switch (change.kind) {
    case 'pause':
    case 'resume':
      return context.put({ ...stream, isPaused: change.kind === 'pause' });
    case 'discard':
      // A new version makes the stream start afresh from its checkpoint.
      return context.put({ ...stream });
    case 'owner':
      return changeOwner(stream, { roletype: 'ROLESPEC_CSTRING', rolename: change.to }, context);
    case 'rename':
      claimName({ ...stream, name: change.to }, false, context);
      return context.put({ ...stream, name: change.to });
    case 'set': {
      const given = editOptions({}, change.options);
      const fixed = ['start', 'source'].find((name) => name in given);
      if (fixed) throw unsupported(`changing the ${fixed} of a stream`, 'Drop it, and create another.');
      const changed = { ...stream, options: { ...stream.options, ...given } };
      streamOptions(changed);
      return context.put(changed);
    }
  }
}

function findOwn(name: string, maySkip: boolean, context: DdlContext): Stream | undefined {
  const stream = ifExists(() => context.names.object('stream', name), maySkip, context);
  if (stream) context.names.access.requireOwnership(stream);
  return stream;
}
