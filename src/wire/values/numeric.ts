import { POWERS_OF_TEN } from '../../types/float-text.js';
import type { ByteWriter } from '../bytes/byte-writer.js';
import { invalidBinary, type Codec } from './codec.js';
import type { TextCursor } from './text-cursor.js';

/*
 * The binary form is a count of groups, the power of 10,000 of the first group, a sign and the number of decimals to
 * show. Then come the groups of four digits, without the zero groups at either end.
 */

const POSITIVE = 0x0000;
const NEGATIVE = 0x4000;
const MAX_SCALE = 0x3fff;
const ZERO = '0'.charCodeAt(0);

/** PostgreSQL sends the infinities with this meaningless scale. */
const INFINITE_SCALE = 32;
const SPECIALS = [
  { name: 'NaN', sign: 0xc000, scale: 0 },
  { name: 'Infinity', sign: 0xd000, scale: INFINITE_SCALE },
  { name: '-Infinity', sign: 0xf000, scale: INFINITE_SCALE },
];

export const numeric: Codec = {
  encode(text, out) {
    for (const { name, sign, scale } of SPECIALS) {
      if (text.accept(name)) return writeHeader(out, 0, 0, sign, scale);
    }
    const sign = text.accept('-') ? NEGATIVE : POSITIVE;
    const first = text.position;
    text.digits();
    const point = text.position;
    if (text.accept('.')) text.digits();
    text.expectEnd();

    const groups: number[] = [];
    const wholeGroups = Math.ceil((point - first) / 4);
    for (let at = point - 4 * wholeGroups; at < point; at += 4) groups.push(groupAt(text, at, first));
    for (let at = point + 1; at < text.end; at += 4) groups.push(groupAt(text, at, first));
    writeFinite(out, groups, wholeGroups - 1, sign, Math.max(0, text.end - point - 1));
  },

  encodeRaw(value, out) {
    const { scale } = value;
    const decimalGroups = (scale + 3) >> 2;
    const count = value.smallCount;
    const padded = Math.abs(count) * (POWERS_OF_TEN[4 * decimalGroups - scale] ?? 1);
    const groups =
      padded < 2 ** 52 ? groupsOf(padded) : groupsOfLarge(value.count, 4 * decimalGroups - scale);
    writeFinite(out, groups, groups.length - decimalGroups - 1, count < 0 ? NEGATIVE : POSITIVE, scale);
  },

  decode(input) {
    const [count, weight, sign, scale] = [input.uint16(), input.int16(), input.uint16(), input.uint16()];
    const special = SPECIALS.find((candidate) => candidate.sign === sign);
    if (!special && sign !== POSITIVE && sign !== NEGATIVE) throw invalid('sign');
    if (scale > MAX_SCALE) throw invalid('scale');
    let digits = '';
    for (let index = 0; index < count; index++) {
      const group = input.uint16();
      if (group > 9999) throw invalid('digit');
      digits += String(group).padStart(4, '0');
    }
    if (special) return special.name;

    const point = 4 * Math.max(0, weight + 1);
    digits = ('0000'.repeat(Math.max(0, -weight - 1)) + digits).padEnd(point + scale, '0');
    const whole = digits.slice(0, point).replace(/^0+/, '') || '0';
    const magnitude = scale > 0 ? `${whole}.${digits.slice(point, point + scale)}` : whole;
    return sign === NEGATIVE && /[1-9]/.test(magnitude) ? `-${magnitude}` : magnitude;
  },
};

/** The four digits from `at`. Places before the first digit or after the last count as zeros. */
function groupAt(text: TextCursor, at: number, first: number): number {
  let group = 0;
  for (let place = at; place < at + 4; place++) {
    group = group * 10 + (place < first || place >= text.end ? 0 : text.view.getUint8(place) - ZERO);
  }
  return group;
}

function groupsOf(count: number): number[] {
  const upper = Math.floor(count / 1e8) | 0;
  const lower = (count - upper * 1e8) | 0;
  return [(upper / 1e4) | 0, upper % 1e4, (lower / 1e4) | 0, lower % 1e4];
}

/** Of the digits of `count`, and then so many zeros. */
function groupsOfLarge(count: bigint, zeros: number): number[] {
  const padded = (count < 0n ? -count : count) * 10n ** BigInt(zeros);
  return [...groupsOf(Number(padded / 10n ** 8n)), ...groupsOf(Number(padded % 10n ** 8n)).slice(2)];
}

function writeFinite(out: ByteWriter, groups: number[], weight: number, sign: number, scale: number): void {
  let [first, end] = [0, groups.length];
  while (first < end && groups[first] === 0) first++;
  if (first === end) return writeHeader(out, 0, 0, POSITIVE, scale);
  while (groups[end - 1] === 0) end--;
  writeHeader(out, end - first, weight - first, sign, scale);
  while (first < end) out.int16(groups[first++] ?? 0);
}

function writeHeader(out: ByteWriter, count: number, weight: number, sign: number, scale: number): void {
  out.int16(count);
  out.int16(weight);
  out.int16(sign);
  out.int16(scale);
}

function invalid(part: string): Error {
  return invalidBinary(`invalid ${part} in external "numeric" value`);
}
