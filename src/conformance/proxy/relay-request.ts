import { request, type IncomingMessage, type ServerResponse } from 'node:http';
import type { Strike, Traffic } from './traffic.js';

/** With these, a server says that it has not acted on the request. */
const REFUSALS: readonly unknown[] = [429, 503];

interface Destination {
  readonly host: string;
  readonly port: number;
  /** Where a redirect should lead instead, so that the client stays behind the proxy. */
  relocate(location: string): Promise<string>;
}

/** Passes one HTTP request on, and its reply back. `Host` stays as it is, since a signature may cover it. */
export async function relayRequest(
  incoming: IncomingMessage,
  outgoing: ServerResponse,
  destination: Destination,
  traffic: Traffic,
): Promise<void> {
  const reply = traffic.beginReply();
  const inflict = ({ harm }: Strike): void => {
    if (typeof harm === 'number' && !outgoing.headersSent) outgoing.writeHead(harm).end();
    else traffic.inflict(harm, incoming.socket);
  };
  const isRefusing = REFUSALS.includes(traffic.fault?.harm);
  const refusal = isRefusing && (await traffic.judge(reply, 1));
  if (refusal) return void incoming.resume().once('end', () => inflict(refusal));

  const answer = await forward(incoming, outgoing, destination, traffic);
  const early = !isRefusing && (await traffic.judge(reply, 1));
  if (early) return inflict(early);
  const { statusCode = 502, headers } = answer;
  if (headers.location) headers.location = await destination.relocate(headers.location);
  // It speaks of the proxy's own connection to the source.
  delete headers.connection;
  outgoing.writeHead(statusCode, headers);
  for await (const chunk of answer.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    const strike = await traffic.judge(reply, chunk.length);
    if (!strike) outgoing.write(chunk);
    else return void outgoing.write(chunk.subarray(0, strike.passed), () => inflict(strike));
  }
  outgoing.end();
}

function forward(
  incoming: IncomingMessage,
  outgoing: ServerResponse,
  { host, port }: Destination,
  traffic: Traffic,
): Promise<IncomingMessage> {
  const { method, url: path, headers } = incoming;
  return new Promise((resolve, reject) => {
    const onward = request({ host, port, method, path, headers, agent: false }, resolve).on('error', reject);
    outgoing.once('close', () => onward.destroy());
    incoming.on('data', (chunk: Buffer) => (traffic.sent += chunk.length)).pipe(onward);
  });
}
