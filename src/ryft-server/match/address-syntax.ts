import { isIPv6 } from 'node:net';
import type { ValueSyntax } from './range-matcher.js';

/** With `octal`, a part with a leading zero is read in base 8. */
export function ipv4Syntax(octal: boolean): ValueSyntax<number> {
  return {
    token: /(?<!\d\.?)\d{1,4}(?:\.\d{1,4}){3}(?!\.?\d)/g,
    read: ([text]) => ipv4Value(text, octal),
    readBound: (text) => ipv4Value(text, octal),
    compare: (left, right) => left - right,
  };
}

export function ipv6Syntax(): ValueSyntax<bigint> {
  return {
    token: /(?<!\w)(?:[\da-f]{0,4}:){1,8}(?:\d{1,3}(?:\.\d{1,3}){3}|[\da-f]{1,4}|(?<=::))(?!:?\w)/gi,
    read: ([text]) => ipv6Value(text),
    readBound: ipv6Value,
    compare: (left, right) => Number(left - right),
  };
}

function ipv4Value(text: string, octal: boolean): number | undefined {
  if (!/^\d+(?:\.\d+){3}$/.test(text)) return undefined;
  const parts = text.split('.').map((part) => Number(octal && part.startsWith('0') ? `0o${part}` : part));
  return parts.every((part) => part <= 255) ? parts.reduce((sum, part) => sum * 256 + part) : undefined;
}

function ipv6Value(text: string): bigint | undefined {
  if (!isIPv6(text) || text.includes('%')) return undefined;
  const [head = '', tail = ''] = text.split('::').map((half) => half.split(':').map(hexDigits).join(''));
  return BigInt(`0x${head}${tail.padStart(32 - head.length, '0')}`);
}

function hexDigits(group: string): string {
  const embedded = ipv4Value(group, false);
  return embedded === undefined ? group.padStart(4, '0') : embedded.toString(16).padStart(8, '0');
}
