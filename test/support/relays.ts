import { once } from 'node:events';
import {
  createServer as createHttpServer,
  request,
  type IncomingMessage,
  type RequestListener,
} from 'node:http';
import { connect, createServer, type AddressInfo, type Server, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';
import { FaultProxy, type Protocol } from '../../src/conformance/proxy/fault-proxy.js';

/** Listens on loopback until the running test ends. */
export async function listenForTest(server: Server) {
  const sockets = new Set<Socket>();
  server.on('connection', (socket) => sockets.add(socket.on('error', () => undefined)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return (server.address() as AddressInfo).port;
}

export async function serveForTest(listener: RequestListener) {
  return `http://127.0.0.1:${await listenForTest(createHttpServer(listener))}`;
}

/** It is closed when the running test ends. */
export function proxyForTest(protocol: Protocol) {
  const proxy = new FaultProxy(protocol);
  onTestFinished(() => proxy.close());
  return proxy;
}

/** A port that leads to a local one, and cuts a connection for each `limit` bytes that come back, `times` times. */
export async function cuttingRelay(port: number, limit: number, times = Infinity) {
  const proxy = proxyForTest('tcp');
  let next = limit;
  const traffic = proxy.arm({
    harm: 'cut',
    lasts: true,
    aim({ offset, length }) {
      if (offset + length <= next || traffic.strikes >= times) return undefined;
      next = offset + length + limit;
      return 0;
    },
  });
  return Number(await proxy.port(port));
}

/** Passes requests to a local port, and notes them. `intercept` may fail one with a status, or lose its reply. */
export async function httpRelay(
  port: number,
  intercept: (
    request: IncomingMessage,
  ) => Promise<number | 'lose' | void> | number | 'lose' | void = () => {},
) {
  const requests: IncomingMessage[] = [];
  const url = await serveForTest(async (incoming, outgoing) => {
    requests.push(incoming);
    const fate = await intercept(incoming);
    if (typeof fate === 'number') return void outgoing.writeHead(fate).end();
    const { method, url: path, headers } = incoming;
    const onward = request({ host: '127.0.0.1', port, method, path, headers, agent: false }, (reply) => {
      if (fate !== 'lose') return void reply.pipe(outgoing.writeHead(reply.statusCode!, reply.headers));
      reply.resume();
      outgoing.destroy();
    });
    incoming.pipe(onward.on('error', () => outgoing.destroy()));
  });
  return { url, requests };
}

/** Passes bytes to and from a local port, but ends the first connection whose client sends this text. */
export function losingRelay(port: number, text: string) {
  let isLost = false;
  return listenForTest(
    createServer((near) => {
      const far = connect(port, '127.0.0.1').on('error', () => near.destroy());
      far.pipe(near).on('close', () => far.destroy());
      near.on('data', (chunk) => {
        if (isLost || !chunk.includes(text)) return void far.write(chunk);
        isLost = true;
        near.destroy();
      });
    }),
  );
}
