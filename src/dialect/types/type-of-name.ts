import type { TypeName } from 'libpg-query';
import { MAX_PRECISION } from '../../duckdb-sql/storage-type.js';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { PlainKind, SqlType } from '../../types/sql-type.js';
import { bodiesOf, namesOf } from '../ast.js';
import { timeType } from './time-limits.js';

type ScalarKind = Exclude<SqlType['kind'], 'array'>;

// prettier-ignore
const KINDS: readonly ScalarKind[] = [
  'bool', 'int2', 'int4', 'int8', 'float4', 'float8', 'numeric', 'text', 'varchar', 'bpchar', 'bytea',
  'date', 'time', 'timetz', 'timestamp', 'timestamptz', 'interval', 'uuid', 'json', 'jsonb',
];

/** Spark's names, and the catalog's types that clients send in ordinary queries. */
const ALIASES = new Map<string, ScalarKind>([
  ['string', 'text'],
  ['long', 'int8'],
  ['short', 'int2'],
  ['tinyint', 'int2'],
  ['double', 'float8'],
  ['binary', 'bytea'],
  ['name', 'text'],
  ['oid', 'int8'],
]);

/** PostgreSQL has these, and Sluice has not. */
// prettier-ignore
const MISSING = new Set([
  'bit', 'varbit', 'money', 'inet', 'cidr', 'macaddr', 'xml', 'point', 'line', 'lseg', 'box', 'path', 'polygon',
  'circle', 'tsvector', 'tsquery', 'jsonpath', 'int4range', 'int8range', 'numrange', 'tsrange', 'tstzrange',
  'daterange', 'char', 'record', 'regclass', 'regtype', 'regproc', 'regnamespace', 'regrole', 'tid', 'xid',
]);

export function scalarKindOf(name: string): ScalarKind | undefined {
  return KINDS.find((kind) => kind === name) ?? ALIASES.get(name);
}

export function typeOfName(node: TypeName): SqlType {
  const name = namesOf(node.names).at(-1) ?? '';
  const isArrayName = name.startsWith('_');
  const kind = scalarKindOf(isArrayName ? name.slice(1) : name);
  if (!kind) {
    if (MISSING.has(name)) throw unsupported(`type ${name}`);
    throw new SluiceError(SqlState.undefinedObject, `type "${name}" does not exist`);
  }
  const scalar = withModifiers(kind, modifiersOf(node));
  const bounds = isArrayName ? [name] : (node.arrayBounds ?? []);
  return [...bounds].reduce<SqlType>((element) => ({ kind: 'array', element }), scalar);
}

function modifiersOf(node: TypeName): number[] {
  return bodiesOf(node.typmods, 'A_Const').map(({ ival }) => ival?.ival ?? 0);
}

function withModifiers(kind: ScalarKind, modifiers: readonly number[]): SqlType {
  const [first, second = 0] = modifiers;
  if (first === undefined) return { kind };
  if (kind === 'interval' || kind.startsWith('time')) return timeType(kind as PlainKind, modifiers);
  if (kind !== 'numeric' && kind !== 'varchar' && kind !== 'bpchar') return { kind };
  if (first < 1)
    throw new SluiceError(SqlState.invalidParameterValue, `the size of type ${kind} must be at least 1`);
  if (kind !== 'numeric') return { kind, length: first };
  if (first > MAX_PRECISION || second < 0 || second > first) {
    throw unsupported(
      `numeric(${first},${second})`,
      `Precision goes up to ${MAX_PRECISION}, and scale up to the precision.`,
    );
  }
  return { kind, precision: first, scale: second };
}
