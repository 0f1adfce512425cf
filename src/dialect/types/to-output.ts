import { engineType, type ExpressionType } from './expression-type.js';
import { toText } from './to-text.js';

/** The most digits of a decimal that DuckDB holds in 8 bytes. */
const RAW_PRECISION = 18;

/** SQL for a result column: in a type that a `RawColumn` holds if there is one, or else as text. */
export function toOutput(sql: string, type: ExpressionType, timeZone: string): string {
  const own = `CAST(${sql} AS ${engineType(type)})`;
  switch (type.kind) {
    case 'int2':
    case 'int4':
      return `CAST(${own} AS BIGINT)`;
    case 'int8':
    case 'float8':
    case 'date':
    case 'timestamp':
      return own;
    case 'timestamptz':
      return timeZone === 'UTC' ? own : toText(sql, type);
    case 'numeric': {
      const { precision = Infinity, scale = 0, approximate, trimmed } = type;
      const isRaw = precision <= RAW_PRECISION && !approximate && !(trimmed && scale);
      return isRaw ? `CAST(${sql} AS DECIMAL(${RAW_PRECISION},${scale}))` : toText(sql, type);
    }
    default:
      return toText(sql, type);
  }
}
