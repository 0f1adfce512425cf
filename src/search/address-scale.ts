import { isIPv6 } from 'node:net';
import { tokenValues, type Scale } from './scale.js';

const DOTTED_NUMBERS = /\d+(?:\.\d+)*/g;
const WORD_WITH_COLONS = /[\w:]+(?:\.[\w:]+)*/g;

/** With `octal`, a part that begins with a zero is in base 8. */
export function ipv4Scale(octal: boolean): Scale<bigint> {
  return addressScale(DOTTED_NUMBERS, (text) => ipv4(text, octal));
}

export function ipv6Scale(): Scale<bigint> {
  return addressScale(WORD_WITH_COLONS, ipv6);
}

function addressScale(token: RegExp, read: (text: string) => bigint | undefined): Scale<bigint> {
  return {
    valuesIn: (text) => tokenValues(text, token, read),
    limit: read,
    compare: (left, right) => Number(left - right),
  };
}

function ipv4(text: string, octal: boolean): bigint | undefined {
  const bytes = text.split('.').map((part) => {
    if (octal && part.startsWith('0')) return /^[0-7]{1,4}$/.test(part) ? parseInt(part, 8) : NaN;
    return /^\d{1,3}$/.test(part) ? Number(part) : NaN;
  });
  return bytes.length === 4 && bytes.every((byte) => byte < 256)
    ? BigInt(Buffer.from(bytes).readUInt32BE())
    : undefined;
}

function ipv6(text: string): bigint | undefined {
  if (text.includes('%') || !isIPv6(text)) return undefined;
  // The URL parser turns a closing IPv4 address into two groups.
  const [before = [], after = []] = new URL(`http://[${text}]`).hostname
    .slice(1, -1)
    .split('::')
    .map((half) => (half === '' ? [] : half.split(':')));
  const groups = [...before, ...Array<string>(8 - before.length - after.length).fill('0'), ...after];
  return groups.reduce((sum, group) => (sum << 16n) + BigInt(`0x${group}`), 0n);
}
