import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { Changes } from '../../api/changes.js';
import type { Message } from '../client/message.js';
import type { NatsTable } from '../nats-table.js';
import { subjectFilter } from '../pushdown/subject-filter.js';
import { inChunks, messagePart } from './message-part.js';

export const DEFAULT_BATCH_SIZE = 50_000;

/** The messages are held in memory, so that each scan of the batch sees the same. */
export function batchOf(
  table: NatsTable,
  source: string,
  messages: readonly Message[],
  position: string,
  lag: number,
): Changes {
  const name = `${source} ${messages[0]?.sequence}-${messages.at(-1)?.sequence}`;
  return {
    position,
    lag,
    isEmpty: messages.length === 0,
    scan: ({ columns, predicate }) =>
      Promise.resolve({
        parts: [messagePart(table, columns, name, inChunks(messages), subjectFilter(table, predicate).wants)],
      }),
  };
}

/** For messages that are gone before a stream has read them. Gives the warning, unless the table is to fail. */
export function reportLoss({ options }: NatsTable, message: string): string {
  if ((options.on_loss ?? (options.stream === undefined ? 'skip' : 'fail')) === 'skip') return message;
  throw new SluiceError(SqlState.objectNotInPrerequisiteState, message, {
    hint: "To go on with what is left, give the table the option on_loss 'skip'.",
  });
}
