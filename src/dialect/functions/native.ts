import { DuckDBTypeId, type DuckDBType } from '@duckdb/node-api';
import { quoteText } from '../../duckdb-sql/quote.js';
import { MAX_PRECISION } from '../../duckdb-sql/storage-type.js';
import type { EngineFacts } from '../environment.js';
import type { Expression } from '../expression.js';
import { castSql } from '../sql-pieces.js';
import { TEXT, arrayOf, type ExpressionType } from '../types/expression-type.js';
import { exactForm } from '../types/numeric-form.js';
import type { Built, Call, FunctionDefinition } from './definition.js';

const NEAREST: Partial<Record<DuckDBTypeId, ExpressionType>> = {
  [DuckDBTypeId.BOOLEAN]: { kind: 'bool' },
  [DuckDBTypeId.TINYINT]: { kind: 'int2' },
  [DuckDBTypeId.UTINYINT]: { kind: 'int2' },
  [DuckDBTypeId.SMALLINT]: { kind: 'int2' },
  [DuckDBTypeId.USMALLINT]: { kind: 'int4' },
  [DuckDBTypeId.INTEGER]: { kind: 'int4' },
  [DuckDBTypeId.UINTEGER]: { kind: 'int8' },
  [DuckDBTypeId.BIGINT]: { kind: 'int8' },
  [DuckDBTypeId.UBIGINT]: exactForm(20, 0),
  [DuckDBTypeId.HUGEINT]: exactForm(MAX_PRECISION, 0),
  [DuckDBTypeId.UHUGEINT]: exactForm(MAX_PRECISION, 0),
  [DuckDBTypeId.FLOAT]: { kind: 'float4' },
  [DuckDBTypeId.DOUBLE]: { kind: 'float8' },
  [DuckDBTypeId.BLOB]: { kind: 'bytea' },
  [DuckDBTypeId.DATE]: { kind: 'date' },
  [DuckDBTypeId.TIME]: { kind: 'time' },
  [DuckDBTypeId.TIME_TZ]: { kind: 'timetz' },
  [DuckDBTypeId.TIMESTAMP]: { kind: 'timestamp' },
  [DuckDBTypeId.TIMESTAMP_NS]: { kind: 'timestamp' },
  [DuckDBTypeId.TIMESTAMP_TZ]: { kind: 'timestamptz' },
  [DuckDBTypeId.INTERVAL]: { kind: 'interval' },
  [DuckDBTypeId.UUID]: { kind: 'uuid' },
  [DuckDBTypeId.STRUCT]: { kind: 'json' },
  [DuckDBTypeId.MAP]: { kind: 'json' },
};

/** One of DuckDB's own functions, with its result in the nearest PostgreSQL type. */
export function nativeDefinitions(name: string, engine: EngineFacts): FunctionDefinition[] {
  const kind = engine.functionKind(name);
  if (!kind) return [];
  const build = ({ args, sql, aggregate }: Call): Built => {
    // Some functions take their type from a constant argument; for the rest, a value of the right type is enough.
    const columns = args.map(({ type }, index) => `${castSql('NULL', type)} AS a${index}`);
    const constants = args.map(constantSql);
    const probe = constants.map((constant, index) => constant ?? `a${index}`);
    const type = nearestType(
      engine.typeOf(`"${name}"(${probe.join(', ')}) FROM (SELECT ${['1', ...columns].join(', ')})`),
    );
    return {
      sql: castSql(aggregate(`"${name}"`, ...sql.map((text, index) => constants[index] ?? text)), type),
      type,
    };
  };
  return [
    { name, kind, parameters: [], build },
    { name, kind, parameters: ['any'], variadic: true, build },
  ];
}

/** DuckDB, too, lets a quoted literal take the type that its place calls for. */
function constantSql({ sql, constant, untyped }: Expression): string | undefined {
  if (constant === undefined) return undefined;
  return untyped ? (constant === null ? 'NULL' : quoteText(constant)) : sql;
}

function nearestType(type: DuckDBType): ExpressionType {
  if (type.typeId === DuckDBTypeId.DECIMAL) return exactForm(type.width - type.scale, type.scale);
  if (type.typeId === DuckDBTypeId.LIST || type.typeId === DuckDBTypeId.ARRAY)
    return arrayOf(nearestType(type.valueType));
  return type.alias === 'JSON' ? { kind: 'json' } : (NEAREST[type.typeId] ?? TEXT);
}
