import { setTimeout } from 'node:timers/promises';
import type { ConnectorContext } from '../../api/context.js';
import { bufferOf, WHOLE, type Message } from '../client/message.js';
import { natsError } from '../client/nats-error.js';
import { pooledLink } from '../client/open-link.js';
import { readAtMost } from '../jetstream/read-at-most.js';
import { readRange } from '../jetstream/read-range.js';
import { Stream } from '../jetstream/stream.js';
import type { NatsOptions } from '../nats-options.js';
import { PlainSubjects } from '../subjects/plain-subjects.js';

const MOST_MESSAGES = 1000;
const LISTENING_MS = 2000;

/** The first messages of a stream. On core NATS, those that come within a moment, if the format needs any. */
export async function sampleMessages(options: NatsOptions, context: ConnectorContext): Promise<Message[]> {
  const { patterns } = new PlainSubjects(options);
  if (options.stream === undefined)
    return options.format === undefined ? [] : overhear(patterns, options, context);
  const stream = await Stream.open(options, context);
  const messages = readRange(stream, patterns, { range: stream.whole, take: WHOLE, enough: MOST_MESSAGES });
  return (await readAtMost(messages, MOST_MESSAGES)).messages;
}

/** Outside any queue group, so that it takes nothing from the members. */
async function overhear(
  patterns: readonly string[],
  options: NatsOptions,
  context: ConnectorContext,
): Promise<Message[]> {
  const { connection, server } = await pooledLink(options, context);
  const messages: Message[] = [];
  let refusal: Error | undefined;
  for (const pattern of patterns) {
    const subscription = connection.subscribe(pattern, {
      max: MOST_MESSAGES,
      callback(error, message) {
        if (error) return void (refusal = error);
        const { subject, data } = message;
        messages.push({
          subject,
          sequence: messages.length + 1,
          time: 0,
          payload: bufferOf(data),
          envelope: message,
        });
      },
    });
    context.onEnd(() => subscription.unsubscribe());
  }
  await setTimeout(LISTENING_MS, undefined, { signal: context.signal });
  if (refusal) throw natsError(server, refusal);
  return [...messages];
}
