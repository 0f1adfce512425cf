import type { ConnectorContext } from '../api/context.js';
import { pooledLink } from './client/open-link.js';
import { Stream } from './jetstream/stream.js';
import type { NatsOptions } from './nats-options.js';

/** Logs in, and finds the stream if the options name one. */
export async function checkBroker(options: NatsOptions, context: ConnectorContext): Promise<string> {
  const { connection, server } = await pooledLink(options, context);
  const reached = `reached NATS ${connection.info?.version} at ${server}`;
  if (options.stream === undefined) return reached;
  return `${reached}, and found stream "${(await Stream.open(options, context)).name}"`;
}
