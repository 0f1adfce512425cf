import { BlockList, isIPv6 } from 'node:net';

export const PLAINTEXT_RULES = ['loopback', 'anywhere', 'nowhere'] as const;

/** From where a client may log in without TLS. */
export type PlaintextRule = (typeof PLAINTEXT_RULES)[number];

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet('127.0.0.0', 8);
LOOPBACK.addAddress('::1', 'ipv6');

export function allowsPlaintext(rule: PlaintextRule, address: string): boolean {
  if (rule !== 'loopback') return rule === 'anywhere';
  return LOOPBACK.check(address, isIPv6(address) ? 'ipv6' : 'ipv4');
}
