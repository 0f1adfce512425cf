import { SluiceError, unsupported } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { NumberKeyword, NumberTemplate } from './number-template.js';

/** The signs that each keyword reads. */
const SIGNS: Partial<Record<NumberKeyword, string>> = { MI: '-', PL: '+', SG: '+-' };

/** `to_number`. Each piece of the template passes about one character, whether that fits it or not. */
export function readNumber(text: string, template: NumberTemplate): string {
  const { has, decimals, whole } = template;
  const refused = (['RN', 'EEEE', 'V'] as const).find((keyword) => has(keyword));
  if (refused) throw unsupported(`"${refused}" in the pattern of to_number`);
  const characters = [...text];
  let [position, sign, digits] = [0, '', ''];
  const at = (set: string, offset = 0): boolean => set.includes(characters[position + offset] ?? '\0');
  const isDigit = (offset = 0): boolean => at('0123456789', offset);
  const passSymbols = (count: number): void => {
    for (let passed = 0; passed < count && !isDigit() && !at('.,+-'); passed++) position++;
  };

  const readDigit = (keyword: NumberKeyword): void => {
    if (at(' ')) position++;
    if (!sign && keyword !== '.' && !/\d/.test(digits) && at(has('PR') ? '+-<' : '+-'))
      sign = characters[position++] ?? '';
    const [, fraction] = digits.split('.');
    if (isDigit() && fraction?.length === decimals) return;
    const isRead = isDigit() || (at('.') && has('.') && fraction === undefined);
    if (isRead) digits += characters[position];
    if (sign || !/\d/.test(digits)) return;
    if (has('S') && isRead && at('+-', 1)) sign = characters[++position] ?? '';
    else if (!isRead && has('MI', 'PL', 'SG') && at('+-')) sign = characters[position] ?? '';
  };

  for (const piece of template.pieces) {
    if (position >= characters.length) break;
    const keyword = 'keyword' in piece ? piece.keyword : undefined;
    if (keyword === '9' || keyword === '0' || keyword === '.') readDigit(keyword);
    if (!keyword || '90.'.includes(keyword) || (keyword === ',' && at(',') && !has('FM'))) position++;
    else if (at(SIGNS[keyword] ?? '')) sign = characters[position++] ?? '';
    else if (keyword in SIGNS || keyword === 'L') passSymbols(1);
    else if (keyword === 'TH' && !has('.')) passSymbols(2);
  }

  if (!/\d/.test(digits))
    throw new SluiceError(
      SqlState.invalidTextRepresentation,
      `invalid input syntax for type numeric: "${sign || ' '}"`,
    );
  if (digits.replace(/^0+|\..*/g, '').length > whole)
    throw new SluiceError(SqlState.numericValueOutOfRange, 'numeric field overflow');
  return `${sign && sign !== '+' && Number(digits) !== 0 ? '-' : ''}0${digits.replace(/\.$/, '')}`;
}
