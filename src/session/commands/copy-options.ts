import type { CopyStmt, DefElem } from 'libpg-query';
import { bodiesOf, itemsOf, namesOf, optionText } from '../../dialect/ast.js';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { Copy, Field } from '../contract.js';
import { normalized } from '../settings/definitions.js';
import { onOrOff } from '../settings/setting-values.js';

/** Each option, with the formats that it applies to and, if only one, the direction. */
const OPTIONS = new Map<string, { formats: readonly string[]; direction?: 'TO' | 'FROM' }>([
  ['format', { formats: ['text', 'csv', 'binary'] }],
  ['freeze', { formats: ['text', 'csv', 'binary'] }],
  ['encoding', { formats: ['text', 'csv', 'binary'] }],
  ['delimiter', { formats: ['text', 'csv'] }],
  ['null', { formats: ['text', 'csv'] }],
  ['header', { formats: ['text', 'csv'] }],
  ['quote', { formats: ['csv'] }],
  ['escape', { formats: ['csv'] }],
  ['force_quote', { formats: ['csv'], direction: 'TO' }],
  ['force_not_null', { formats: ['csv'], direction: 'FROM' }],
  ['force_null', { formats: ['csv'], direction: 'FROM' }],
]);

export function copyOf(statement: CopyStmt, fields: readonly Field[]): Copy {
  const given = new Map<string, DefElem>();
  for (const option of bodiesOf(statement.options, 'DefElem')) {
    const name = option.defname ?? '';
    if (!OPTIONS.has(name)) throw new SluiceError(SqlState.syntaxError, `option "${name}" not recognized`);
    if (given.has(name)) throw new SluiceError(SqlState.syntaxError, 'conflicting or redundant options');
    given.set(name, option);
  }
  const text = (name: string): string | undefined => {
    const option = given.get(name);
    return option && (optionText(option) ?? 'on');
  };
  const format = text('format') ?? 'text';
  if (format !== 'text' && format !== 'csv' && format !== 'binary')
    throw invalid(`COPY format "${format}" not recognized`);
  for (const name of given.keys()) {
    const { formats = [], direction } = OPTIONS.get(name) ?? {};
    if (!formats.includes(format)) throw unsupported(`COPY ${name} in ${format} format`);
    if (direction && direction !== (statement.is_from ? 'FROM' : 'TO'))
      throw unsupported(`${name} other than in COPY ${direction}`);
  }
  normalized('client_encoding', text('encoding') ?? 'UTF8');
  const header = text('header')?.toLowerCase() ?? 'off';
  if (header === 'match' && !statement.is_from) throw unsupported('HEADER MATCH in COPY TO');
  const quote = text('quote') ?? '"';
  return checked({
    fields,
    format,
    delimiter: text('delimiter') ?? (format === 'csv' ? ',' : '\t'),
    nullText: text('null') ?? (format === 'csv' ? '' : '\\N'),
    header: header === 'match' ? header : onOrOff(header, 'header') === 'on',
    quote,
    escape: text('escape') ?? quote,
    forceQuote: positionsOf(given.get('force_quote'), fields),
    forceNotNull: positionsOf(given.get('force_not_null'), fields),
    forceNull: positionsOf(given.get('force_null'), fields),
  });
}

function checked(copy: Copy): Copy {
  const { format, delimiter, nullText, quote, escape } = copy;
  for (const [name, character] of Object.entries({ delimiter, quote, escape })) {
    if (Buffer.byteLength(character) !== 1)
      throw unsupported(`a COPY ${name} other than a single one-byte character`);
  }
  if (/[\r\n]/.test(delimiter + nullText))
    throw invalid('COPY delimiter and null cannot use newline or carriage return');
  if (format === 'text' && /[\\.a-z0-9]/.test(delimiter))
    throw invalid(`COPY delimiter cannot be "${delimiter}"`);
  if (format === 'csv' && delimiter === quote) throw invalid('COPY delimiter and quote must be different');
  if (nullText.includes(delimiter) || (format === 'csv' && nullText.includes(quote))) {
    throw unsupported('a COPY null text that holds the delimiter or the quote');
  }
  return copy;
}

function positionsOf(option: DefElem | undefined, fields: readonly Field[]): Set<number> {
  if (option?.arg && 'A_Star' in option.arg) return new Set(fields.keys());
  const positions = namesOf(itemsOf(option?.arg)).map((name) => {
    const position = fields.findIndex((field) => field.name === name);
    if (position >= 0) return position;
    throw new SluiceError(SqlState.undefinedColumn, `column "${name}" is not among those of this COPY`);
  });
  return new Set(positions);
}

function invalid(message: string): SluiceError {
  return new SluiceError(SqlState.invalidParameterValue, message);
}
