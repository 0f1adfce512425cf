import type { Bound, ClockExpression, Comparator, Range } from './query.js';
import { quoted, type Scanner, unquoted } from './scanner.js';

const EQUALITIES: readonly Comparator[] = ['=', '!='];
const ORDERINGS: readonly Comparator[] = ['<', '<=', '>', '>='];

export const MIRRORED: Readonly<Record<Comparator, Comparator>> = {
  '=': '=',
  '!=': '!=',
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
};

const CLOCK_SHAPES = {
  DATE: clockShape('(?:YYYY|YY).MM.DD|(?:DD.MM|MM.DD).(?:YYYY|YY)', String.raw`\d+\D\d+\D\d+`),
  TIME: clockShape('HH.MM.SS(?:.ss)?', String.raw`\d+\D\d+\D\d+(?:\D\d+)?`),
};

function clockShape(layout: string, value: string): RegExp {
  return new RegExp(
    String.raw`^(?:"?(${value})"?\s*([<>]=?)\s*)?(${layout})\s*([<>=!]=|[<>=])\s*"?(${value})"?$`,
  );
}

/** Reads the comparison of DATE or TIME, whose values need no quotes. */
export function parseClockRange(kind: ClockExpression['kind'], text: string): Range {
  const [, leftValue, leftSign = '', layout, rightSign = '', rightValue = ''] =
    CLOCK_SHAPES[kind].exec(text) ?? [];
  if (layout === undefined) throw new Error(`${quoted(text)} is unknown ${kind} expression`);
  const separators = layout.replace(/[YMDHSs]/g, '');
  if (new Set(separators).size !== 1)
    throw new Error(`${quoted(layout)} ${kind} format contains bad separators`);
  const bound = (sign: string, value: string): Bound => {
    if (value.replace(/\d/g, '') !== separators) {
      throw new Error(`${quoted(value)} ${kind} value contains bad separators`);
    }
    return { comparator: comparatorOf(sign, leftValue !== undefined), value };
  };
  const right = bound(rightSign, rightValue);
  return ascending(leftValue === undefined ? undefined : bound(leftSign, leftValue), layout, right);
}

/** Reads the comparison of a number, an amount or an address. */
export function parseValueRange(scanner: Scanner, placeholder: 'NUM' | 'CUR' | 'IP'): Range {
  const value = (): string => {
    const { kind, text } = scanner.next();
    if (kind === 'string' || (kind === 'number' && placeholder !== 'IP')) return unquoted(text);
    throw new Error(`${quoted(text)} found instead of value`);
  };
  let left: Bound | undefined;
  if (!scanner.accept(placeholder)) {
    left = { value: value(), comparator: comparatorOf(scanner.next().text, true) };
    scanner.expect(placeholder);
  }
  const comparator = comparatorOf(scanner.next().text, left !== undefined);
  return ascending(left, placeholder, { comparator, value: value() });
}

function comparatorOf(sign: string, isTwoSided: boolean): Comparator {
  const allowed = isTwoSided ? ORDERINGS : [...ORDERINGS, ...EQUALITIES];
  const comparator = allowed.find((each) => each === (sign === '==' ? '=' : sign));
  if (comparator !== undefined) return comparator;
  throw new Error(`${quoted(sign)} found instead of ${isTwoSided ? '< or <=' : 'comparison operator'}`);
}

function ascending(left: Bound | undefined, placeholder: string, right: Bound): Range {
  if (left?.comparator.startsWith('>') && right.comparator.startsWith('>')) {
    return { left: mirrored(right), placeholder, right: mirrored(left) };
  }
  return { left, placeholder, right };
}

function mirrored({ comparator, value }: Bound): Bound {
  return { comparator: MIRRORED[comparator], value };
}
