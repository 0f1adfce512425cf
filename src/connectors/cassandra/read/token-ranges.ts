import type { Column } from '../../api/column.js';
import { evenPieces, type Division } from '../../api/division.js';
import type { Predicate } from '../../api/predicate.js';
import { rangeOf, type Bound } from '../../keyed/range-of.js';
import type { CassandraSession } from '../client/cassandra-session.js';
import { columnsIn, nameList, type TableSchema } from '../schema/table-schema.js';
import { integerBytes } from '../values/serial-forms.js';
import type { Restriction } from './restrictions.js';

/** No partition has the least `bigint`, which stands for the end of the ring. */
const RING = { first: -(2n ** 63n) + 1n, last: 2n ** 63n - 1n };

/** The token of a row's partition, unless the table declares a column of this name. */
export const TOKEN: Column = { name: '_token', type: { kind: 'int8' } };

export function namesToken(columns: readonly Column[]): boolean {
  return columns.some(({ name }) => name === TOKEN.name);
}

export function tokenCall(schema: TableSchema): string {
  return `token(${nameList(columnsIn(schema, 'partition_key'))})`;
}

/** Only the usual partitioner's tokens are known. */
export async function hasKnownTokens(session: CassandraSession): Promise<boolean> {
  const [node] = await session.lookUp('SELECT partitioner FROM system.local WHERE key = ?', 'local');
  return String(node?.partitioner).endsWith('.Murmur3Partitioner');
}

/** Ranges that together hold each partition once, of those whose `_token` may satisfy the predicate. */
export function tokenRanges(schema: TableSchema, count: number, predicate: Predicate): Restriction[][] {
  const { lower, upper } = rangeOf(withoutNullToken(predicate), TOKEN.name);
  const starts = evenPieces(tokenAt(lower) ?? RING.first, tokenAt(upper) ?? RING.last, count).map(
    ({ from }) => BigInt(from),
  );
  const bound = (sign: string, value: bigint | undefined): Restriction[] =>
    value === undefined || (value === RING.first && sign === '>=')
      ? []
      : [{ text: `${tokenCall(schema)} ${sign} ?`, bytes: integerBytes(value, 8), shown: String(value) }];
  const end = bound(upper?.inclusive ? '<=' : '<', tokenAt(upper));
  return starts.map((start, index) => [
    ...bound('>=', start),
    ...(index + 1 < starts.length ? bound('<', starts[index + 1]) : end),
  ]);
}

export async function divideRing(
  session: CassandraSession,
  columns: readonly Column[],
  count: number,
): Promise<Division[]> {
  if (namesToken(columns) || !(await hasKnownTokens(session))) return [];
  return [{ column: TOKEN.name, pieces: evenPieces(RING.first, RING.last, count) }];
}

/** A bound that is no token is left to Sluice. */
function tokenAt(bound: Bound | undefined): bigint | undefined {
  const text = String(bound?.value.value);
  const token = /^-?\d+$/.test(text) ? BigInt(text) : undefined;
  return token !== undefined && token >= RING.first && token <= RING.last ? token : undefined;
}

/** Each row has a token, and that branch would leave the range open. */
function withoutNullToken(predicate: Predicate): Predicate {
  if (!('operands' in predicate)) return predicate;
  const isNull = (node: Predicate): boolean => node.kind === 'null' && node.column === TOKEN.name;
  return { ...predicate, operands: predicate.operands.filter((each) => !isNull(each)).map(withoutNullToken) };
}
