import { compareConstants } from '../../keyed/compare-constants.js';
import { JsonNumber, type Json } from '../../keyed/parse-exact-json.js';
import type { AttributeValue } from '../client/protocol.js';
import { numberValue, plainNumber } from './number-value.js';

/** The elements of a list or a set. A set has no order of its own, so it is sorted. */
export function elementsOf({ L, SS, NS, BS }: AttributeValue): readonly AttributeValue[] | undefined {
  const sorted = (kind: 'text' | 'decimal', texts?: readonly string[]): string[] | undefined =>
    texts?.toSorted((left, right) => compareConstants({ kind, value: left }, { kind, value: right }));
  return (
    L ??
    sorted('text', SS)?.map((S) => ({ S })) ??
    sorted('decimal', NS?.map(plainNumber))?.map((N) => ({ N })) ??
    sorted('text', BS)?.map((B) => ({ B }))
  );
}

/** Equal values give equal texts. Bytes stay in Base64. */
export function attributeJson(value: AttributeValue): string {
  if (value.N !== undefined) return plainNumber(value.N);
  if (value.M) {
    const members = Object.entries(value.M).map(
      ([name, member]) => `${JSON.stringify(name)}:${attributeJson(member)}`,
    );
    return `{${members.sort().join(',')}}`;
  }
  const elements = elementsOf(value);
  return elements
    ? `[${elements.map(attributeJson).join(',')}]`
    : JSON.stringify(value.S ?? value.B ?? value.BOOL ?? null);
}

export function attributeOfJson(json: Json): AttributeValue {
  if (json === null) return { NULL: true };
  if (typeof json === 'string') return { S: json };
  if (typeof json === 'boolean') return { BOOL: json };
  if (json instanceof JsonNumber) return numberValue(json.text);
  if (Array.isArray(json)) return { L: json.map(attributeOfJson) };
  return { M: Object.fromEntries([...json].map(([name, member]) => [name, attributeOfJson(member)])) };
}
