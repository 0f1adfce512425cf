import { type ByteText, regexLiteral } from '../byte-text.js';
import type { TermOptions } from '../query/query.js';
import { unescape } from '../query/unescape.js';
import type { ValueSyntax } from './range-matcher.js';

const DIGITS = '\\d{1,16}';
const EXPONENT = '(?:[eE][+-]?0{0,15}(?:51[0-2]|50\\d|[1-4]\\d\\d|\\d\\d?))?';
const LONGEST_NUMBER = 64;
const PLAIN_NUMBER = /^([+-]?)(?=\.?\d)(\d*)\.?(\d*)(?:[eE]([+-]?\d{1,4}))?$/;

/**
 * Numbers, or amounts of money, as plain decimal text. The engine's documented limits hold: it reads 16
 * digits in a row, 64 characters and exponents up to 512, so that a longer number matches only in parts.
 */
export function amountSyntax(kind: 'NUMBER' | 'CURRENCY', options: TermOptions): ValueSyntax<string> {
  const separator = unescape(options.separator);
  const decimal = unescape(options.decimal);
  const symbol = kind === 'CURRENCY' ? unescape(options.symbol) : '';
  if (decimal === '' || decimal === separator)
    throw new Error('DECIMAL must be set and differ from SEPARATOR');

  const point = regexLiteral(decimal);
  const groups = separator === '' ? '' : `(?:${regexLiteral(separator)}${DIGITS}){0,31}`;
  const magnitude = `(?:${DIGITS}${groups}(?:${point}${DIGITS})?|${point}${DIGITS})`;
  const money = regexLiteral(symbol);
  const shapes =
    kind === 'NUMBER'
      ? [`[+-]?${magnitude}${EXPONENT}`]
      : [
          `\\(${money}${magnitude}\\)`,
          `${money}\\(${magnitude}\\)`,
          `(?:-${money}|${money}[+-]?)${magnitude}`,
        ];
  const token = new RegExp(shapes.join('|'), 'g');
  // Only after a digit, since a dash may be both the separator and a sign.
  const separators = new RegExp(`(?<=\\d)${regexLiteral(separator)}`, 'g');

  function plain(text: ByteText): string | undefined {
    const signed = kind === 'NUMBER' ? text : text.replace(symbol, '').replace(/^\((.*)\)$/, '-$1');
    const number = signed.replace(separators, '').replace(decimal, '.');
    return PLAIN_NUMBER.test(number) ? number : undefined;
  }

  return {
    token,
    read({ 0: text, index }) {
      token.lastIndex = index + Math.min(text.length, LONGEST_NUMBER);
      return plain(text.slice(0, LONGEST_NUMBER));
    },
    readBound: (text) => plain(unescape(text)),
    compare: compareDecimals,
  };
}

/** Doubles settle most comparisons, but cannot tell all 16-digit numbers apart, nor reach 1e512. */
function compareDecimals(left: string, right: string): number {
  const rough = Number(left) - Number(right);
  if (rough < 0 || rough > 0) return rough;
  const [leftDigits, leftScale] = scaled(left);
  const [rightDigits, rightScale] = scaled(right);
  const scale = Math.min(leftScale, rightScale);
  return Number(
    leftDigits * 10n ** BigInt(leftScale - scale) - rightDigits * 10n ** BigInt(rightScale - scale),
  );
}

function scaled(number: string): [digits: bigint, powerOfTen: number] {
  const [, sign, whole, fraction = '', exponent = '0'] = PLAIN_NUMBER.exec(number) ?? [];
  return [BigInt(`${sign}${whole}${fraction}`), Number(exponent) - fraction.length];
}
