import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { identifierOf } from '../../../formats/field-names.js';
import type { Column } from '../../api/column.js';
import type { RecordCodec } from './codec.js';
import { memberTexts } from './member-texts.js';
import { payloadText, shortened } from './payload-text.js';

/** A double keeps any number that has at most 15 digits and a small exponent. */
const MAY_BE_INEXACT = /[:,[]\s*-?(?:\d[\d.]{15}|[\d.]+[eE][-+]?\d{3})/;
const MOST_KNOWN_KEYS = 10_000;

/** Where the value of a key goes. */
interface Target {
  readonly index: number;
  readonly isJson: boolean;
  /** The key is spelled as the column is, and so outranks other spellings. */
  readonly isExact: boolean;
}

/** An object, whose keys the columns find as they do in files. */
export const jsonCodec: RecordCodec = {
  records: 'json',
  decoder({ columns }, wanted) {
    const known = new Map<string, Target[]>();
    const targetsOf = (key: string): Target[] => {
      if (known.size >= MOST_KNOWN_KEYS) known.clear();
      const targets = findTargets(key, columns, wanted);
      known.set(key, targets);
      return targets;
    };
    return (payload) => {
      const text = payloadText(payload);
      const object = parseObject(text);
      const written = MAY_BE_INEXACT.test(text) ? memberTexts(text) : undefined;
      const row = columns.map((): string | null => null);
      for (const key in object) {
        const value = object[key];
        if (value === null) continue;
        for (const { index, isJson, isExact } of known.get(key) ?? targetsOf(key)) {
          if (!isExact && row[index] !== null) continue;
          row[index] = typeof value === 'string' && !isJson ? value : (written?.get(key) ?? jsonText(value));
        }
      }
      return row;
    };
  },
};

export function parseObject(text: string): Record<string, unknown> {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    throw notAnObject(`invalid JSON: ${shortened(text)}`);
  }
  if (typeof value === 'object' && value !== null && !Array.isArray(value))
    return value as Record<string, unknown>;
  throw notAnObject(`a payload must be a JSON object, not ${shortened(text)}`);
}

function jsonText(value: unknown): string {
  if (typeof value === 'number') return Object.is(value, -0) ? '-0' : String(value);
  return JSON.stringify(value);
}

function findTargets(key: string, columns: readonly Column[], wanted: readonly Column[]): Target[] {
  return columns.flatMap((column, index) => {
    const { name, field, type } = column;
    const isExact = key === (field ?? name);
    const isFound = isExact || (field === undefined && identifierOf(key) === (identifierOf(name) || name));
    return isFound && wanted.includes(column) ? { index, isExact, isJson: type.kind.startsWith('json') } : [];
  });
}

function notAnObject(message: string): SluiceError {
  return new SluiceError(SqlState.badCopyFileFormat, message, {
    hint: 'The option "format" says what payloads hold.',
  });
}
