import { storageType } from '../../duckdb-sql/storage-type.js';
import { excerpt } from '../../errors/excerpt.js';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { isInstant, typeName, type SqlType } from '../../types/sql-type.js';
import { PLAIN_NUMBERS } from './number-style.js';
import { ambiguousNumber } from './read-number.js';
import { ORDERED_DATE } from './read-timestamp.js';
import { patternFor, type Spelling } from './read-value.js';

const SHOWN_LENGTH = 100;
const NULL_WORDS = /^(null|none|nil|n\/?a|#n\/a|nan|\\n|-)$/i;

/** Says why `readValue` found no value of `type` in the text. */
export function valueError(text: string, type: SqlType, spelling: Spelling): SluiceError {
  const shown = `"${excerpt(text, SHOWN_LENGTH)}"`;
  const name = typeName(type);
  const value = text.trim();
  const invalid = (code: string, hint?: string): SluiceError =>
    new SluiceError(code, `invalid input syntax for type ${name}: ${shown}`, {
      hint: NULL_WORDS.test(value)
        ? 'If it stands for NULL in a CSV file, set the option "null_value".'
        : hint,
    });
  const ambiguous = (code: string, option: string, hint: string): SluiceError =>
    new SluiceError(code, `${shown} can be read in two ways; set the option "${option}"`, { hint });

  if (storageType(type) === 'VARCHAR') {
    return new SluiceError(SqlState.stringDataRightTruncation, `value too long for type ${name}: ${shown}`);
  }
  if (isInstant(type)) {
    const pattern = patternFor(type, spelling);
    const [, first, second] = (new RegExp(`^${ORDERED_DATE}`).exec(value) ?? []).map(Number);
    if (
      !pattern &&
      !spelling.dateOrder &&
      first &&
      second &&
      first !== second &&
      Math.max(first, second) <= 12
    ) {
      const hint = `Use 'dd/MM/yyyy' if the day comes first, and 'MM/dd/yyyy' if the month does.`;
      return ambiguous(SqlState.invalidDatetimeFormat, 'date_format', hint);
    }
    const hint = pattern
      ? `The pattern is '${pattern}'.`
      : 'The option "date_format" says how dates are written.';
    const hasTime = type.kind === 'date' && /\d:\d\d/.test(value);
    return invalid(
      SqlState.invalidDatetimeFormat,
      hasTime ? 'A time of day needs a timestamp column.' : hint,
    );
  }
  if (!/^(int|float|numeric)/.test(type.kind)) return invalid(SqlState.invalidTextRepresentation);

  const style = spelling.numbers ?? PLAIN_NUMBERS;
  const separatorHint = `The option "decimal_separator" says whether '.' or ',' comes before the fraction.`;
  if (!style.isCertain && new RegExp(`^${ambiguousNumber(style)}$`).test(value)) {
    return ambiguous(SqlState.invalidTextRepresentation, 'decimal_separator', separatorHint);
  }
  const [isNumber, fraction] =
    new RegExp(`^[-+]?\\d+([${style.decimal}]\\d*)?(?:e[-+]?\\d+)?$`, 'i').exec(value) ?? [];
  if (isNumber && !(fraction && type.kind.startsWith('int'))) {
    const fault = type.kind === 'numeric' ? 'has too many digits' : 'is out of range';
    return new SluiceError(SqlState.numericValueOutOfRange, `value ${shown} ${fault} for type ${name}`);
  }
  const isOtherStyle = !isNumber && /^[-+]?\d[\d.,]+$/.test(value);
  return invalid(SqlState.invalidTextRepresentation, isOtherStyle ? separatorHint : undefined);
}
