import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { shortestReal } from '../../types/float-text.js';
import type { Field } from '../sql/database.js';
import { familyOf } from '../sql/read/agreement.js';
import type { Bound } from '../sql/sql.js';

/** What the driver gives. Long integers, decimals and dates are strings. */
export type DriverValue = string | number | Buffer;

/** Turns the field's values into PostgreSQL's texts. */
export function textReader({ name, type }: Field): (value: DriverValue) => string {
  const refusal = (code: string, problem: string, hint: string): SluiceError =>
    new SluiceError(code, `column "${name}": ${problem}`, { hint });
  switch (familyOf(type)) {
    case 'bytea':
      return (value) => `\\x${(Buffer.isBuffer(value) ? value : Buffer.from(String(value))).toString('hex')}`;
    case 'exact':
      // ZEROFILL is a matter of display.
      return (value) => String(value).replace(/^0+(?=\d)/, '');
    case 'float4':
      // The driver has widened the number to a double, which has digits that nobody stored.
      return (value) => String(shortestReal(Number(value)));
    case 'instant':
      return (value) => {
        const text = String(value);
        if (!/^\d{4}-(00|\d\d-00)/.test(text)) return type.kind === 'timestamptz' ? `${text}+00` : text;
        const hint = `Set the option "zero_dates" to 'null' to read such dates as NULL.`;
        throw refusal(SqlState.datetimeFieldOverflow, `"${text}" is no date`, hint);
      };
    default:
      return (value) => {
        const text = String(value);
        if (!text.includes('\0')) return text;
        const hint = 'A view or a query can give the column as binary.';
        throw refusal(SqlState.characterNotInRepertoire, 'a text holds the character 0x00', hint);
      };
  }
}

/** Turns PostgreSQL's texts into what the server takes for the field. */
export function valueWriter({ type }: Field): (text: string) => Bound['value'] {
  switch (familyOf(type)) {
    case 'bytea':
      return (text) =>
        /^\\x([\da-f]{2})*$/i.test(text) ? Buffer.from(text.slice(2), 'hex') : Buffer.from(text);
    case 'exact':
      return (text) => (text === 't' ? '1' : text === 'f' ? '0' : text);
    case 'instant':
      return (text) => text.replace(/\+00$/, '');
    default:
      return (text) => text;
  }
}
