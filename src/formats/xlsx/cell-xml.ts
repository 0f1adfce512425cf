import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { SqlType } from '../../types/sql-type.js';
import { escapeCodes, escapeMarkup } from '../xml/escapes.js';
import { serialOfText } from './serial-dates.js';

/** The number format of each cell style after the first. */
export const NUMBER_FORMATS = {
  text: '@',
  whole: '0',
  date: 'yyyy\\-mm\\-dd',
  time: 'hh:mm:ss',
  timestamp: 'yyyy\\-mm\\-dd\\ hh:mm:ss',
};

const STYLES = Object.keys(NUMBER_FORMATS);
const MOST_CHARACTERS = 32_767;
const MOST_DIGITS = 15;
/** A carriage return is among them because XML would turn it into a line feed. */
// eslint-disable-next-line no-control-regex
const NOT_XML = /[\0-\x08\x0b-\x1f\uFFFE\uFFFF]/g;

/** A cell of the value's own kind if Excel can hold the value exactly, and otherwise a text. */
export function cellXml(address: string, text: string, { kind }: SqlType, nullText?: string): string {
  const cell = (value: number, style?: keyof typeof NUMBER_FORMATS): string =>
    `<c r="${address}"${style ? styled(style) : ''}><v>${value}</v></c>`;
  if (kind === 'bool') return `<c r="${address}" t="b"><v>${Number(text === 'true')}</v></c>`;
  if (kind === 'date' || kind === 'time' || kind === 'timestamp' || kind === 'timestamptz') {
    const serial = serialOfText(text);
    if (serial !== undefined) return cell(serial, kind === 'timestamptz' ? 'timestamp' : kind);
  } else if (/^(int\d|numeric|float)/.test(kind)) {
    const plain = text.replace(',', '.');
    const number = Number(plain);
    if (kind.startsWith('float') ? Number.isFinite(number) && !Object.is(number, -0) : isShort(plain)) {
      // The general format would show a long whole number with an exponent.
      return cell(number, kind.startsWith('int') ? 'whole' : undefined);
    }
  }
  if (text === nullText) throw cannotHold(address, 'it would be read back as NULL, because of "null_value"');
  return textCellXml(address, text);
}

/** Its format keeps it a text even when someone edits it, whatever it begins with. */
export function textCellXml(address: string, text: string): string {
  if (text.length > MOST_CHARACTERS)
    throw cannotHold(address, `it is longer than ${MOST_CHARACTERS} characters`);
  const content = escapeMarkup(escapeCodes(text, NOT_XML));
  return `<c r="${address}"${styled('text')} t="inlineStr"><is><t xml:space="preserve">${content}</t></is></c>`;
}

function styled(style: keyof typeof NUMBER_FORMATS): string {
  return ` s="${STYLES.indexOf(style) + 1}"`;
}

function isShort(decimal: string): boolean {
  const digits = decimal.replace(/(\.\d*?)0+$/, '$1');
  return digits.replace(/\D/g, '').replace(/^0+/, '').length <= MOST_DIGITS;
}

function cannotHold(address: string, reason: string): SluiceError {
  return new SluiceError(SqlState.dataException, `cell ${address} cannot hold its value: ${reason}`);
}
