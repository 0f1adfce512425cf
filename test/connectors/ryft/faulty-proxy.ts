import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

export type Fault =
  /** The server never sees the request. */
  | 'refuse'
  /** The server acts, and the client hears nothing. */
  | 'lose-reply'
  /** The server gets half of the body, and the client hears nothing. */
  | 'cut-request'
  /** The client gets what the function makes of the reply's body. */
  | ((reply: string) => string);

/** Stands before a server on loopback. `faultOf` sees each request as `POST /files?...`, decoded. */
export async function faultyProxy(
  target: string,
  faultOf: (request: string) => Fault | undefined,
): Promise<string> {
  const proxy = http.createServer(async (request, response) => {
    const fault = faultOf(`${request.method} ${decodeURIComponent(request.url ?? '')}`);
    const body = await buffer(request);
    if (fault === 'refuse')
      return void response.writeHead(500).end('{"status":500,"message":"disk on fire"}');
    const sent = fault === 'cut-request' ? body.subarray(0, body.length / 2) : body;
    const headers = { ...request.headers, 'content-length': sent.length };
    const forwarded = http.request(target + request.url, { method: request.method, headers, agent: false });
    const [reply] = (await once(forwarded.end(sent), 'response')) as [http.IncomingMessage];
    const content = await buffer(reply);
    if (typeof fault === 'string') response.destroy();
    else response.writeHead(reply.statusCode ?? 500).end(fault ? fault(content.toString()) : content);
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void proxy.close().closeAllConnections());
  return `http://127.0.0.1:${(proxy.address() as AddressInfo).port}`;
}

/** Applies the fault to the first `times` requests that match. */
export function faultOn(pattern: RegExp, fault: Fault, times = 1): (request: string) => Fault | undefined {
  let left = times;
  return (request) => (pattern.test(request) && left-- > 0 ? fault : undefined);
}
