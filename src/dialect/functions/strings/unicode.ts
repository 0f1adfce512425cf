import type { ScalarFunction } from '../../../duckdb-sql/scalar-function.js';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { callback } from '../callback.js';
import { scalar, type FunctionDefinition } from '../definition.js';

const ESCAPE = /\\(?:\\|u?([\da-fA-F]{4})|\+([\da-fA-F]{6})|U([\da-fA-F]{8}))?/g;

const normalize: ScalarFunction = {
  name: 'sluice_normalize',
  parameters: ['VARCHAR', 'VARCHAR'],
  returns: 'VARCHAR',
  compute(text: string, form: string) {
    if (/^NFK?[CD]$/i.test(form)) return text.normalize(form.toUpperCase());
    throw new SluiceError(SqlState.invalidParameterValue, `invalid normalization form: ${form}`);
  },
};

const unistr: ScalarFunction = {
  name: 'sluice_unistr',
  parameters: ['VARCHAR'],
  returns: 'VARCHAR',
  compute(text: string) {
    const decoded = text.replace(ESCAPE, (whole, short?: string, medium?: string, long?: string) => {
      if (whole === '\\') throw new SluiceError(SqlState.syntaxError, 'invalid Unicode escape');
      const code = whole === '\\\\' ? 92 : parseInt(short ?? medium ?? long ?? '', 16);
      if (code > 0 && code <= 0x10ffff) return String.fromCodePoint(code);
      throw new SluiceError(
        SqlState.invalidParameterValue,
        `invalid Unicode code point: ${code.toString(16)}`,
      );
    });
    if (/\p{Cs}/u.test(decoded))
      throw new SluiceError(SqlState.syntaxError, 'invalid Unicode surrogate pair');
    return decoded;
  },
};

export const unicodeCallbacks: readonly ScalarFunction[] = [normalize, unistr];

export const unicodeFunctions: readonly FunctionDefinition[] = [
  scalar('normalize', ['text', 'text'], 'text', normalized, { defaults: ['NFC'] }),
  scalar('is_normalized', ['text', 'text'], 'bool', (text, form) => `(${text} = ${normalized(text, form)})`, {
    defaults: ['NFC'],
  }),
  callback('unistr', ['text'], 'text', unistr),
];

function normalized(text: string, form: string): string {
  return `(CASE WHEN ${form} = 'NFC' THEN nfc_normalize(${text}) ELSE ${normalize.name}(${text}, ${form}) END)`;
}
