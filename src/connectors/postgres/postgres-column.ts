import type { SqlType } from '../../types/sql-type.js';
import { familyOf } from '../sql/read/agreement.js';
import type { Comparisons, RemoteColumn } from '../sql/remote-table.js';
import { shownType } from '../sql/shown-type.js';
import { columnType } from './column-type.js';
import { postgresDialect as dialect } from './postgres-dialect.js';
import { textComparisons } from './text-comparisons.js';
import { valueCondition } from './value-condition.js';

/** What the catalog says of a column. */
export interface ColumnFacts extends Pick<
  RemoteColumn,
  'name' | 'isNullable' | 'hasDefault' | 'isGenerated'
> {
  readonly oid: number;
  readonly modifier: number;
  readonly typeName: string;
  /** Quoted where it must be. */
  readonly typeSchema: string;
  readonly isEnum: boolean;
  readonly isEnumArray: boolean;
  /** The database's encoding is UTF-8. */
  readonly isUnicode: boolean;
  readonly equalsByBytes: boolean;
  readonly sortsByBytes: boolean | null;
}

const TEXT: SqlType = { kind: 'text' };
const ORDERED_ALIKE = ['exact', 'instant', 'float4', 'float8', 'bool', 'time', 'uuid', 'bytea'];

export function postgresColumn(facts: ColumnFacts): RemoteColumn {
  const { name, isNullable, hasDefault, isGenerated } = facts;
  const reference = `t.${dialect.quoteName(name)}`;
  const { type, ...comparisons } = readingOf(reference, facts);
  // For a composite value, IS NULL would ask whether all of its fields are.
  const nullTest = `${reference} ${comparisons.ordered ? 'IS NULL' : 'IS NOT DISTINCT FROM NULL'}`;
  const shown = { name, type: shownType(type) };
  return { name, type, shown, reference, isNullable, hasDefault, isGenerated, nullTest, ...comparisons };
}

function readingOf(reference: string, facts: ColumnFacts): Comparisons & { type: SqlType } {
  const opaque = (type: SqlType, selected = reference): Comparisons & { type: SqlType } => ({
    type,
    selected,
    conditionOf: () => undefined,
  });
  const plain = (type: SqlType, value: string): Comparisons & { type: SqlType } => ({
    type,
    selected: value,
    ordered: value,
    conditionOf: (test) => valueCondition(value, type, test),
  });
  const builtIn = facts.typeSchema === 'pg_catalog' ? facts.typeName : undefined;
  if (builtIn === 'money') return plain({ kind: 'numeric' }, `${reference}::numeric`);
  if (builtIn === 'oid') return plain({ kind: 'int8' }, `${reference}::int8`);
  if (facts.isEnum || facts.typeName === 'citext')
    return { type: TEXT, ...textComparisons(reference, facts) };
  const type = columnType(facts.oid, facts.modifier);
  if (!type) return opaque(facts.isEnumArray ? { kind: 'array', element: TEXT } : TEXT);
  if (familyOf(type) === 'text') return { type, ...textComparisons(reference, facts) };
  return ORDERED_ALIKE.includes(familyOf(type)) ? plain(type, reference) : opaque(type);
}
