import type { SqlType } from '../../types/sql-type.js';
import { familyOf } from '../sql/read/agreement.js';
import type { Comparisons, RemoteColumn, RemoteValue } from '../sql/remote-table.js';
import { shownType } from '../sql/shown-type.js';
import { sql, type Sql } from '../sql/sql.js';
import { columnType, parseType, type MysqlType } from './column-type.js';
import { mysqlDialect as dialect } from './mysql-dialect.js';
import type { MysqlOptions } from './mysql-options.js';
import { textComparisons } from './text-comparisons.js';
import { valueCondition } from './value-condition.js';

/** What the catalog says of a column. */
export interface ColumnFacts extends Pick<
  RemoteColumn,
  'name' | 'isNullable' | 'hasDefault' | 'isGenerated'
> {
  /** As the server spells it. */
  readonly type: string;
  /** Of a text, in characters. */
  readonly length?: number;
  readonly collation?: string;
}

interface MysqlColumn extends RemoteColumn {
  /** The column as a part of a row's key. */
  readonly locator: RemoteValue;
}

export function mysqlColumn(facts: ColumnFacts, options: MysqlOptions): MysqlColumn {
  const { name, isNullable, hasDefault, isGenerated } = facts;
  const reference = `t.${dialect.quoteName(name)}`;
  const own = parseType(facts.type);
  const type = columnType(own);
  const isFlag = (own.name === 'tinyint' || own.name === 'bit') && own.size === 1;
  const comparisons = comparisonsOf(reference, own, type, facts);
  const column: MysqlColumn = {
    name,
    type,
    // The server takes a column's name in any letter case, so nobody is used to quoting it.
    shown: { name: name.toLowerCase(), type: isFlag ? { kind: 'bool' } : shownType(type) },
    reference,
    isNullable,
    hasDefault,
    isGenerated,
    // IS NULL also holds for some zero dates.
    nullTest: `${reference} <=> NULL`,
    locator: { selected: comparisons.selected, type },
    stored: isOddNumber(own) ? (value: Sql): Sql => sql`CAST(${value} AS DECIMAL(20))` : undefined,
    ...comparisons,
  };
  return options.zero_dates === 'null' && familyOf(type) === 'instant' ? withoutZeroDates(column) : column;
}

function comparisonsOf(reference: string, own: MysqlType, type: SqlType, facts: ColumnFacts): Comparisons {
  if (familyOf(type) === 'text') return textComparisons(reference, own, facts);
  if (type.kind === 'bytea' || type.kind === 'json') {
    const isBytes = type.kind === 'json' || /binary|blob/.test(own.name);
    return { selected: isBytes ? reference : `CAST(${reference} AS BINARY)`, conditionOf: () => undefined };
  }
  const selected = isOddNumber(own) ? `(${reference} + 0)` : reference;
  const ordered = type.kind === 'uuid' ? undefined : selected;
  return { selected, ordered, conditionOf: (test) => valueCondition(selected, type, test) };
}

/** A BIT takes a text for its bytes, and a YEAR takes 20 for 2020. */
function isOddNumber({ name }: MysqlType): boolean {
  return name === 'bit' || name === 'year';
}

function withoutZeroDates(column: MysqlColumn): MysqlColumn {
  const { reference } = column;
  const isDate = `MONTH(${reference}) * DAYOFMONTH(${reference}) > 0`;
  const selected = `IF(${isDate}, ${reference}, NULL)`;
  return {
    ...column,
    selected,
    ordered: selected,
    isNullable: true,
    nullTest: `${selected} <=> NULL`,
    conditionOf(test) {
      const condition = column.conditionOf(test);
      return condition && sql`${condition} AND ${isDate}`;
    },
  };
}
