import { parse } from 'lossless-json';
import { SluiceError } from '../../../errors/sluice-error.js';
import { isFields, malformed, type Fields, type FieldValue } from './field-value.js';

export function parseJsonRecord(json: string): Fields {
  const record = parseJson(json);
  if (isFields(record)) return record;
  throw malformed('json', 'it is not an object');
}

export function parseJson(json: string): FieldValue {
  try {
    return parse(json) as FieldValue;
  } catch (error) {
    throw malformed('json', SluiceError.from(error).message);
  }
}
