import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { digitsOf, roman, scientific, type NumberKind } from './number-digits.js';
import type { NumberField, NumberTemplate } from './number-template.js';

/** Stands where the template has a place and the number no digit, which in PostgreSQL ends the result. */
const END = '\0';

/** `to_char` of a number that is given in PostgreSQL's text. */
export function writeNumber(value: string, kind: NumberKind, template: NumberTemplate): string {
  if (template.has('EEEE')) return scientific(value, kind, template);
  const writer = template.has('RN')
    ? romanWriter(roman(value, kind), template)
    : digitWriter(value, kind, template);
  const [text = ''] = template.pieces
    .map((piece) => ('text' in piece ? piece.text : writer(piece)))
    .join('')
    .split(END);
  return text;
}

function romanWriter(numeral: string, { has }: NumberTemplate): (field: NumberField) => string {
  const blank = has('FM') ? '' : ' ';
  return ({ keyword, isLowerCase }) => {
    if (keyword === 'RN') return (isLowerCase ? numeral.toLowerCase() : numeral).padStart(15, blank);
    return ({ ',': blank, MI: blank, PL: blank, L: ' ', SG: END } as Record<string, string>)[keyword] ?? '';
  };
}

function digitWriter(
  value: string,
  kind: NumberKind,
  template: NumberTemplate,
): (field: NumberField) => string {
  const { has, zerosFrom, zerosTo, digitsBeforeSign } = template;
  const { isNegative, text, decimals } = digitsOf(value, kind, template);
  const whole = template.whole + template.shift;
  const room = whole - (text.split('.')[0] ?? '').length;
  const digits = room < 0 ? `${'#'.repeat(whole)}.${'#'.repeat(decimals)}` : text;
  const padding = Math.max(room, 0);
  const blank = has('FM') ? '' : ' ';
  const sign = isNegative ? '-' : '+';

  // Under FM the zeros after the last decimal that counts are dropped, unless the template has a 0 for them.
  const lastKept =
    has('FM') && has('.') && digits.includes('.')
      ? Math.max(digits.replace(/0+$/, '').length - 1, Math.min(zerosTo - padding, digits.length - 1))
      : Infinity;
  const isLeadingZero = zerosFrom === Infinity && digits.startsWith('0') && decimals > 0;
  const dropsLeadingZero = isLeadingZero && digits[lastKept] !== '.';

  const hasOwnSign = has('MI', 'SG');
  const signLeads = digitsBeforeSign !== undefined && digitsBeforeSign !== whole;
  const [opening, closing] = signsAround();
  const awaitsSign = !hasOwnSign && (has('PL', 'S') || isNegative || !has('FM'));
  const lastPlace = whole + decimals - 2 + Number(awaitsSign || padding > 0) + Number(has('.'));
  let [place, index, isSigned, followsDigit] = [0, 0, false, false];

  function signsAround(): [string, string] {
    if (has('S')) return signLeads ? [sign, ''] : ['', sign];
    if (has('PR')) return isNegative ? ['<', '>'] : [blank, blank];
    return [hasOwnSign ? '' : isNegative ? '-' : blank, ''];
  }

  function nextDigit(keyword: string): string {
    const isZero = place < padding && place >= zerosFrom;
    const isDropped = dropsLeadingZero && index === 0;
    const takesSign = !isSigned && (place >= padding || place === zerosFrom) && !isDropped;
    let written = isZero ? '0' : blank;
    followsDigit = isZero;
    if (place >= padding) {
      const digit = digits[index] ?? END;
      const isTrimmed = digit !== '.' && index > lastKept && keyword !== '0';
      written = isTrimmed ? '' : isDropped ? blank : digit;
      followsDigit = digit !== '.' && !isTrimmed && !(isLeadingZero && index === 0);
      index = Math.min(index + 1, digits.length);
    }
    isSigned ||= takesSign;
    const closes = place++ === lastPlace && index !== lastKept && (isSigned || has('S'));
    return (takesSign ? opening : '') + written + (closes ? closing : '');
  }

  return ({ keyword, isLowerCase }) => {
    if (keyword === '9' || keyword === '0' || keyword === '.') return nextDigit(keyword);
    if (keyword === 'TH') return room < 0 || isNegative || has('.') ? '' : ordinalOf(digits, isLowerCase);
    const others = {
      ',': followsDigit ? ',' : blank,
      L: ' ',
      MI: isNegative ? '-' : blank,
      PL: isNegative ? blank : '+',
      SG: sign,
    };
    return (others as Record<string, string>)[keyword] ?? '';
  };
}

function ordinalOf(digits: string, isLowerCase: boolean): string {
  if (!/\d$/.test(digits))
    throw new SluiceError(SqlState.invalidTextRepresentation, `"${digits}" is not a number`);
  const suffix = (digits.at(-2) !== '1' && ['th', 'st', 'nd', 'rd'][Number(digits.at(-1))]) || 'th';
  return isLowerCase ? suffix : suffix.toUpperCase();
}
