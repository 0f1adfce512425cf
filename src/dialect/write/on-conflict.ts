import type { OnConflictClause } from 'libpg-query';
import { raise } from '../../duckdb-sql/raise.js';
import { columnAt } from '../../duckdb-sql/storage-type.js';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { bodiesOf } from '../ast.js';
import type { Context } from '../compilation.js';
import { compileClause } from '../query/select.js';
import { combine, visibleRange } from '../query/scope.js';
import { compileAssignments } from './assignments.js';
import { columnIndex, rangeOf, type Target } from './target.js';

/** The ON CONFLICT clause, and the query for the new rows as it must be for that clause. */
export function compileConflict(
  conflict: OnConflictClause | undefined,
  target: Target,
  rows: string,
  outer: Context,
): { rows: string; clause: string } {
  if (!conflict) return { rows, clause: '' };
  const { relation } = target;
  if (relation.kind !== 'stored') throw unsupported("ON CONFLICT on a connector's table");
  const key = conflictKey(conflict, target, relation.keys)?.map(columnAt);
  if (conflict.action === 'ONCONFLICT_NOTHING') {
    return {
      rows,
      clause: relation.keys.length > 0 ? ` ON CONFLICT ${key ? `(${key.join(', ')}) ` : ''}DO NOTHING` : '',
    };
  }
  if (!key)
    throw new SluiceError(
      SqlState.syntaxError,
      'ON CONFLICT DO UPDATE requires inference specification or constraint name',
    );

  const visible = combine(
    visibleRange(target.range),
    visibleRange(rangeOf(relation, 'excluded', 'excluded')),
  );
  const context = { ...outer, scope: { ...visible, parent: outer.scope } };
  const update =
    compileAssignments(conflict.targetList, target, context) +
    compileClause('WHERE', conflict.whereClause, context);
  // Of several rows with one key, DuckDB would keep one and drop the others in silence.
  const isRepeated = [
    `count(*) OVER (PARTITION BY ${key.join(', ')}) > 1`,
    ...key.map((column) => `${column} IS NOT NULL`),
  ];
  const failure = raise(
    SqlState.cardinalityViolation,
    "'ON CONFLICT DO UPDATE command cannot affect row a second time'",
  );
  const names = relation.columns.map((_, index) => columnAt(index)).join(', ');
  return {
    rows: `SELECT * FROM (${rows}) AS proposed(${names}) QUALIFY CASE WHEN ${isRepeated.join(' AND ')} THEN ${failure} ELSE true END`,
    clause: ` ON CONFLICT (${key.join(', ')}) DO UPDATE SET ${update}`,
  };
}

function conflictKey(
  { infer }: OnConflictClause,
  target: Target,
  keys: readonly { readonly name: string; readonly columns: readonly number[] }[],
): readonly number[] | undefined {
  if (!infer) return undefined;
  const named = new Set(bodiesOf(infer.indexElems, 'IndexElem').map(({ name }) => columnIndex(target, name)));
  const key = keys.find(({ name, columns }) =>
    infer.conname
      ? name === infer.conname
      : columns.length === named.size && columns.every((column) => named.has(column)),
  );
  if (key) return key.columns;
  throw new SluiceError(
    SqlState.invalidColumnReference,
    'there is no unique or exclusion constraint matching the ON CONFLICT specification',
  );
}
