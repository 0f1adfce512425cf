import { toJsonb } from '../../duckdb-sql/canonical-jsonb.js';
import { castSql } from '../sql-pieces.js';
import { dimensionsOf, mapValues } from './array-shape.js';
import { baseType, engineType, type ExpressionType } from './expression-type.js';
import { arrayItemsFunction, inputFunction } from './input/engine-functions.js';

const DAY = '[1-9][0-9]{3}-[0-9]{2}-[0-9]{2}';
const CLOCK = '([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]([.][0-9]{1,6})?';

/** Spellings that DuckDB reads just as PostgreSQL does. All others take the slower way through JavaScript. */
const PLAIN_SPELLINGS: Partial<Record<ExpressionType['kind'], string>> = {
  bool: 't|f|true|false',
  int2: '-?[0-9]{1,4}',
  int4: '-?[0-9]{1,9}',
  int8: '-?[0-9]{1,18}',
  float4: '-?[0-9]{1,15}([.][0-9]{1,20})?',
  float8: '-?[0-9]{1,20}([.][0-9]{1,30})?',
  numeric: '-?[0-9]+([.][0-9]{1,18})?',
  date: `${DAY}([ T]${CLOCK})?`,
  time: CLOCK,
  timestamp: `${DAY}([ T]${CLOCK}Z?)?`,
  timestamptz: `${DAY}([ T]${CLOCK}(Z|[+-](0[0-9]|1[0-5])(:[0-5][0-9])?)?)?`,
  uuid: '[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}',
};

/** SQL that reads text as PostgreSQL's input function for `type` does. */
export function fromText(
  sql: string,
  type: ExpressionType,
  convertItem: (sql: string, element: ExpressionType) => string,
): string {
  if (type.kind === 'array') {
    const items = `CAST(CAST(${arrayItemsFunction.name}(${sql}, ${dimensionsOf(type)}) AS JSON) AS ${engineType(withTextItems(type))})`;
    return mapValues(items, type, (item) => convertItem(item, baseType(type)));
  }
  if (type.kind === 'jsonb') return toJsonb(sql);
  const slow = `${inputFunction.name}(${sql}, '${type.kind}')`;
  const plain = PLAIN_SPELLINGS[type.kind];
  const text = plain ? `CASE WHEN regexp_full_match(${sql}, '${plain}') THEN ${sql} ELSE ${slow} END` : slow;
  if (type.kind === 'bytea') return `unhex(${text})`;
  const isFree = type.kind === 'numeric' && type.precision === undefined && !type.approximate;
  return isFree ? `pg.free_numeric(${text})` : castSql(text, type);
}

function withTextItems(type: ExpressionType): ExpressionType {
  return type.kind === 'array' ? { kind: 'array', element: withTextItems(type.element) } : { kind: 'text' };
}
