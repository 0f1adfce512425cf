import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { formatArrayText, type ArrayItems } from '../../../types/array-text.js';
import { typeName, type SqlType } from '../../../types/sql-type.js';
import type { AttributeValue } from '../client/protocol.js';
import { attributeJson, elementsOf } from './attribute-json.js';
import { plainNumber } from './number-value.js';

/** Sluice reads more spellings than these, but DynamoDB compares strings, and a filter there would miss the others. */
const SPELLINGS: Partial<Record<SqlType['kind'], RegExp>> = {
  date: /^\d{4}-\d\d-\d\d$/,
  timestamp: /^\d{4}-\d\d-\d\d([T ]|$)/,
  timestamptz: /^\d{4}-\d\d-\d\d([T ]|$)/,
};

/** The text of a column of `type`. Sluice checks that the type can hold it. */
export function readAttribute(value: AttributeValue | undefined, type: SqlType): string | null {
  if (!value || value.NULL) return null;
  if (type.kind === 'json' || type.kind === 'jsonb') return attributeJson(value);
  if (type.kind === 'array') return formatArrayText(itemsOf(value, type.element));
  const text = scalarText(value);
  if (SPELLINGS[type.kind]?.test(text) === false) throw mismatch(value, type);
  return text;
}

function scalarText(value: AttributeValue): string {
  if (value.N !== undefined) return plainNumber(value.N);
  if (value.B !== undefined) return `\\x${Buffer.from(value.B, 'base64').toString('hex')}`;
  return value.S ?? attributeJson(value);
}

function itemsOf(value: AttributeValue, element: SqlType): ArrayItems {
  const elements = elementsOf(value);
  if (!elements) throw mismatch(value, { kind: 'array', element });
  return elements.map((each) =>
    element.kind === 'array' ? itemsOf(each, element.element) : readAttribute(each, element),
  );
}

function mismatch(value: AttributeValue, type: SqlType): SluiceError {
  return new SluiceError(
    SqlState.invalidTextRepresentation,
    `invalid input for type ${typeName(type)}: ${attributeJson(value).slice(0, 100)}`,
    {
      hint: 'Dates must be strings in ISO 8601. A text or jsonb column reads any value.',
    },
  );
}
