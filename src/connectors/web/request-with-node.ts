import { request as httpRequest, type IncomingMessage } from 'node:http';
import { request as httpsRequest, type RequestOptions } from 'node:https';
import { pipeline, type Readable } from 'node:stream';

/** One request on a connection of its own. Node's client lets an unasked `100 Continue` pass, where undici fails. */
export function requestWithNode(
  origin: string,
  options: RequestOptions,
  body: Readable,
): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    const send = origin.startsWith('https:') ? httpsRequest : httpRequest;
    const request = send(origin, { ...options, agent: false }, resolve);
    request.on('timeout', () => request.destroy(new Error('the server was silent for too long')));
    request.on('error', reject);
    pipeline(body, request, (error) => error && reject(error));
  });
}
