import { columnAt } from '../../duckdb-sql/storage-type.js';
import { mapList } from '../sql-pieces.js';
import type { ExpressionType, NumericForm } from './expression-type.js';

/** SQL for the text that PostgreSQL sends for a value. `sql` may be repeated in it. */
export function toText(sql: string, type: ExpressionType): string {
  switch (type.kind) {
    case 'unknown':
    case 'text':
    case 'varchar':
      return sql;
    case 'bpchar':
      return type.length === undefined ? sql : `rpad(${sql}, ${type.length}, ' ')`;
    case 'numeric':
      return numericText(sql, type);
    case 'bool':
    case 'float4':
    case 'float8':
    case 'bytea':
    case 'date':
    case 'timetz':
    case 'timestamp':
    case 'timestamptz':
    case 'interval':
      return `pg.${type.kind}_text(${sql})`;
    case 'array': {
      const quote = type.element.kind === 'array' ? '' : 'pg.array_item_text';
      return `pg.array_text(${mapList(sql, (item) => `${quote}(${toText(item, type.element)})`)})`;
    }
    case 'record': {
      const fields = type.fields.map(
        (field, index) => `pg.record_field_text(${toText(`(${sql}).${columnAt(index)}`, field.type)})`,
      );
      return `(CASE WHEN ${sql} IS NOT NULL THEN '(' || concat_ws(',', ${fields.join(', ')}) || ')' END)`;
    }
    default:
      return `CAST(${sql} AS VARCHAR)`;
  }
}

function numericText(sql: string, { precision, scale, approximate, trimmed }: NumericForm): string {
  if (approximate) return `pg.approximate_text(${sql})`;
  const plain = `CAST(${sql} AS VARCHAR)`;
  // DuckDB leaves out the zero before the point where the type has no digit there.
  const text = scale && precision === scale ? `replace(${plain}, '.', '0.')` : plain;
  return precision === undefined || (trimmed && scale) ? `rtrim(rtrim(${text}, '0'), '.')` : text;
}
