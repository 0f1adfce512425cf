import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { withRetries } from '../../../errors/with-retries.js';
import type { ConnectorContext } from '../../api/context.js';
import type { InsertRequest } from '../../api/table-connector.js';
import type { Link } from '../client/link.js';
import { pooledLink } from '../client/open-link.js';
import { Stream } from '../jetstream/stream.js';
import type { NatsTable } from '../nats-table.js';
import { messageCheck } from './message-check.js';
import { outgoingMessages } from './outgoing-messages.js';
import type { Outgoing } from './outgoing.js';
import { sendBurst, storeBurst } from './send-burst.js';

/** A server queues at most 10,000 messages for a stream, from all of its publishers. */
const BURST_SIZE = 1000;
const BURST_BYTES = 1 << 20;

/** Checks every message, and only then sends the first. */
export async function publishRows(
  table: NatsTable,
  request: InsertRequest,
  context: ConnectorContext,
): Promise<void> {
  const { options } = table;
  const { signal } = context;
  const stream =
    options.stream === undefined ? undefined : await withRetries(() => Stream.open(options, context), signal);
  const link = stream?.link ?? (await withRetries(() => pooledLink(options, context), signal));
  const messages = await outgoingMessages(table, request);
  const check = messageCheck(link, stream);
  let total = 0;
  for await (const chunk of messages()) {
    signal.throwIfAborted();
    chunk.forEach(check);
    total += chunk.length;
  }

  // Only a stream can tell a message that it has had before.
  const send = (burst: readonly Outgoing[]): Promise<void> =>
    stream
      ? withRetries(async () => storeBurst(await working(link, table, context), burst, signal), signal)
      : sendBurst(link, burst, signal);
  let [confirmed, sending] = [0, Promise.resolve()];
  try {
    for await (const burst of bursts(messages())) {
      await sending;
      // The next burst is put together while the server works on this one.
      sending = send(burst).then(() => void (confirmed += burst.length));
      sending.catch(() => undefined);
    }
    await sending;
  } catch (thrown) {
    const { code, message, details } = SluiceError.from(thrown);
    const detail = `The server had confirmed ${confirmed} of the ${total} messages, and may have taken up to ${BURST_SIZE} more. They stay published.`;
    const isUnanswered = code.startsWith('08');
    throw new SluiceError(
      isUnanswered ? SqlState.transactionResolutionUnknown : code,
      isUnanswered || signal.aborted ? `${message}; messages may have been published` : message,
      { ...details, detail: total > 1 ? detail : undefined, transient: false },
    );
  }
}

function working(link: Link, { options }: NatsTable, context: ConnectorContext): Link | Promise<Link> {
  return link.isBroken ? pooledLink(options, context) : link;
}

async function* bursts(chunks: AsyncIterable<readonly Outgoing[]>): AsyncGenerator<Outgoing[]> {
  let [burst, bytes]: [Outgoing[], number] = [[], 0];
  for await (const chunk of chunks) {
    for (const message of chunk) {
      bytes += message.payload.length;
      if (burst.push(message) < BURST_SIZE && bytes < BURST_BYTES) continue;
      yield burst;
      [burst, bytes] = [[], 0];
    }
  }
  if (burst.length > 0) yield burst;
}
