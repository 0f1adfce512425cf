import { setImmediate } from 'node:timers/promises';
import type { Msg, MsgHdrs, Subscription } from '@nats-io/transport-node';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { Link, Outcome } from '../client/link.js';
import { jetStreamError, type ApiFailure } from '../client/nats-error.js';
import type { Outgoing } from './outgoing.js';

/** Publishes the messages, and waits until the server has seen them all. */
export function sendBurst(link: Link, messages: readonly Outgoing[], signal: AbortSignal): Promise<void> {
  return exchange(link, messages, signal, ({ resolve, reject }) => {
    publish(link, messages);
    // A refusal arrives before the answer to the flush, but takes longer through the driver.
    link.connection
      .flush()
      .then(() => setImmediate())
      .then(resolve, reject);
  });
}

/**
 * Publishes the messages, and waits until a stream has acknowledged each. They share one subscription and one timer,
 * where the driver's own call would make a request of each.
 */
export async function storeBurst(
  link: Link,
  messages: readonly Outgoing[],
  signal: AbortSignal,
): Promise<void> {
  let subscription: Subscription | undefined;
  let unanswered = messages.length;
  try {
    await exchange(link, messages, signal, ({ resolve, reject }) => {
      const inbox = link.newInbox();
      subscription = link.connection.subscribe(inbox, {
        callback(error, reply) {
          const fault = error ?? replyFault(reply);
          if (fault) reject(fault);
          else if (--unanswered === 0) resolve();
        },
      });
      publish(link, messages, inbox);
    });
  } finally {
    subscription?.unsubscribe();
  }
}

function exchange(
  link: Link,
  messages: readonly Outgoing[],
  signal: AbortSignal,
  start: (outcome: Outcome<void>) => void,
): Promise<void> {
  return link.exchange(signal, start, (refused) => messages.some(({ subject }) => subject === refused));
}

function publish({ connection, driver }: Link, messages: readonly Outgoing[], reply?: string): void {
  for (const message of messages) {
    let headers: MsgHdrs | undefined;
    for (const [name, value] of message.headers) (headers ??= driver.headers()).append(name, value);
    connection.publish(message.subject, message.payload, { reply, headers });
  }
}

function replyFault(reply: Msg): SluiceError | undefined {
  if (reply.data.length === 0)
    return new SluiceError(SqlState.connectionFailure, 'the stream does not answer', { transient: true });
  const { error } = reply.json<{ error?: ApiFailure }>();
  return error && jetStreamError(error);
}
