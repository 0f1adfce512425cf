import type { SqlType } from '../../../types/sql-type.js';
import type { Top } from '../../api/offers.js';
import type { Constant } from '../../api/predicate.js';
import type { Binding } from '../schema/bind-columns.js';
import { quoted } from '../schema/cql-type.js';
import { columnsIn, type TableSchema } from '../schema/table-schema.js';
import type { Restrictions } from './choose-restrictions.js';
import { sortsAlike } from './restrictions.js';

const KINDS: Partial<Record<SqlType['kind'], Constant['kind']>> = {
  date: 'instant',
  int2: 'decimal',
  int4: 'decimal',
  int8: 'decimal',
  numeric: 'decimal',
  text: 'text',
  timestamp: 'instant',
  timestamptz: 'instant',
  varchar: 'text',
};

/** What follows ORDER BY, if a partition's rows lie in the top's order or in its reverse. */
export function chooseOrder(
  { order }: Top,
  { areSingle, pinned }: Restrictions,
  schema: TableSchema,
  bindings: readonly Binding[],
): string | undefined {
  const clustering = columnsIn(schema, 'clustering');
  const reversals = order.map(({ column, descending }, index) => {
    const source = bindings.find((binding) => binding.column.name === column.name)?.source;
    const kind = KINDS[column.type.kind];
    const isNext = source && source === clustering[pinned + index] && kind && sortsAlike(kind, source);
    return isNext ? descending !== Boolean(source.descending) : undefined;
  });
  const [[first], [isReversed]] = [clustering, reversals];
  if (!areSingle || !first || isReversed === undefined || reversals.some((each) => each !== isReversed))
    return undefined;
  return `${quoted(first.name)} ${Boolean(first.descending) === isReversed ? 'ASC' : 'DESC'}`;
}
