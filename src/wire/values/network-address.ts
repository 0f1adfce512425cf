import { isIP, SocketAddress } from 'node:net';
import { invalidBinary, type Codec } from './codec.js';

/** PostgreSQL's own numbers for the address families. */
const IPV4 = 2;
const IPV6 = 3;

export function networkAddress(type: 'inet' | 'cidr'): Codec {
  return {
    encode(text, out) {
      const [host = '', prefixLength] = text.groups(/^([^/]+)(?:\/(\d+))?$/);
      const version = isIP(host);
      if (version === 0) throw text.malformed();
      const address = version === 4 ? Buffer.from(host.split('.').map(Number)) : ipv6Bytes(host);
      out.byte(version === 4 ? IPV4 : IPV6);
      out.byte(Number(prefixLength ?? 8 * address.length));
      out.byte(type === 'cidr' ? 1 : 0);
      out.byte(address.length);
      out.bytes(address);
    },

    decode(input) {
      const [family, prefixLength, , size] = [input.byte(), input.byte(), input.byte(), input.byte()];
      const fits = (family === IPV4 && size === 4) || (family === IPV6 && size === 16);
      if (!fits || prefixLength > 8 * size) throw invalidBinary(`invalid external "${type}" value`);
      const address = input.bytes(size);
      const host = family === IPV4 ? address.join('.') : ipv6Text(address);
      return type === 'inet' && prefixLength === 8 * size ? host : `${host}/${prefixLength}`;
    },
  };
}

function ipv6Bytes(host: string): Buffer {
  // The URL parser rewrites a dotted ending, as in ::ffff:1.2.3.4, in hexadecimal.
  const [head = '', tail = ''] = new URL(`http://[${host}]`).hostname
    .slice(1, -1)
    .split('::')
    .map((half) => half.replace(/(\w+):?/g, (_, group: string) => group.padStart(4, '0')));
  return Buffer.from(head + tail.padStart(32 - head.length, '0'), 'hex');
}

function ipv6Text(bytes: Buffer): string {
  const address = bytes.toString('hex').replace(/.{4}(?!$)/g, '$&:');
  return new SocketAddress({ address, family: 'ipv6' }).address;
}
