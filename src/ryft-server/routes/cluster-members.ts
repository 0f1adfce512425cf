import type { Exchange } from '../http/exchange.js';

/** The server is a cluster of one. */
export function clusterMembers({ node, request: { socket }, reply }: Exchange): Promise<void> {
  return reply.json(200, [
    {
      address: socket.localAddress,
      local: true,
      node: node.name,
      'service-address': '',
      'service-id': 'ryft-rest-api',
      'service-port': socket.localPort,
      'service-tags': [],
    },
  ]);
}
