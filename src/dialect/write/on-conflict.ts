import type { OnConflictClause } from 'libpg-query';
import { columnAt } from '../../duckdb-sql/storage-type.js';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { bodiesOf } from '../ast.js';
import type { Context } from '../compilation.js';
import type { StoredRelation } from '../environment.js';
import { compileCondition } from '../expressions/compile-expression.js';
import { combine, visibleRange } from '../query/scope.js';
import { guarded } from '../sql-pieces.js';
import { compileAssignments, setList } from './assignments.js';
import { columnIndex, rangeOf, type Target } from './target.js';

type Key = readonly string[];

/**
 * The INSERT up to its RETURNING. DuckDB's own ON CONFLICT takes the NULLs of a key for equal, and drops the rows that
 * repeat a key in silence, so conflicts are found here.
 */
export function compileInsertion(
  conflict: OnConflictClause | undefined,
  target: Target,
  rows: string,
  context: Context,
): (storage: string) => string {
  const { relation } = target;
  if (!conflict) return (storage) => `INSERT INTO ${storage} ${rows}`;
  if (relation.kind !== 'stored') throw unsupported("ON CONFLICT on a connector's table");
  const named = conflictKey(conflict, target, relation.keys);
  const keys = (named ? [named] : relation.keys).map(({ columns }) => columns.map(columnAt));
  const names = relation.columns.map((_, index) => columnAt(index)).join(', ');
  const proposed = `(${rows}) AS proposed(${names})`;
  if (conflict.action === 'ONCONFLICT_NOTHING')
    return (storage) =>
      `INSERT INTO ${storage} ${keys.length > 0 ? `SELECT ${names} FROM ${newRows(proposed, keys, storage)}` : rows}`;
  if (!named) {
    throw new SluiceError(
      SqlState.syntaxError,
      'ON CONFLICT DO UPDATE requires inference specification or constraint name',
    );
  }

  const key = named.columns.map(columnAt);
  const excluded = context.compilation.newName('excluded');
  const visible = combine(
    visibleRange(target.range),
    visibleRange(rangeOf(relation, `${excluded}.`, 'excluded')),
  );
  const inner = { ...context, scope: { ...visible, parent: context.scope } };
  const assignments = setList(compileAssignments(conflict.targetList, target, inner));
  const wanted = conflict.whereClause ? ` AND ${compileCondition(conflict.whereClause, inner, 'WHERE')}` : '';
  const isOnly = guarded('true', [
    `count(*) OVER (PARTITION BY ${key.join(', ')}) > 1 AND ${isWhole(key)}`,
    SqlState.cardinalityViolation,
    'ON CONFLICT DO UPDATE command cannot affect row a second time',
  ]);
  return (storage) => `MERGE INTO ${storage} AS ${target.alias}
    USING (SELECT * FROM ${proposed} QUALIFY ${isOnly}) AS ${excluded} ON ${matches(key, target.alias, excluded)}
    WHEN MATCHED${wanted} THEN UPDATE SET ${assignments} WHEN NOT MATCHED THEN INSERT`;
}

/** The proposed rows whose keys are neither in the table nor in an earlier row. */
function newRows(proposed: string, keys: readonly Key[], storage: string): string {
  const isAbsent = keys.map(
    (key) => `NOT EXISTS (SELECT 1 FROM ${storage} AS old WHERE ${matches(key, 'old', 'new')})`,
  );
  const absent = `SELECT * FROM (SELECT *, row_number() OVER () AS place FROM ${proposed}) AS new WHERE ${isAbsent.join(' AND ')}`;
  const sharing = (key: Key): string => `OVER (PARTITION BY ${key.join(', ')})`;
  const isFirst = keys.map((key) => `(NOT ${isWhole(key)} OR place = min(place) ${sharing(key)})`);
  const isBeaten = keys.map((key) => `${isWhole(key)} AND bool_or(wins) ${sharing(key)}`);
  // A row that repeats only the keys of rows that are themselves left out would need them all taken in turn.
  const wins = guarded('wins', [
    `NOT (wins OR ${isBeaten.join(' OR ')})`,
    SqlState.featureNotSupported,
    'ON CONFLICT DO NOTHING on new rows that are chained by several keys is not supported',
  ]);
  return `(SELECT *, ${isFirst.join(' AND ')} AS wins FROM (${absent})) QUALIFY ${wins} ORDER BY place`;
}

function isWhole(key: Key): string {
  return `(${key.map((column) => `${column} IS NOT NULL`).join(' AND ')})`;
}

function matches(key: Key, left: string, right: string): string {
  return key.map((column) => `${left}.${column} = ${right}.${column}`).join(' AND ');
}

function conflictKey(
  { infer }: OnConflictClause,
  target: Target,
  keys: StoredRelation['keys'],
): StoredRelation['keys'][number] | undefined {
  if (!infer) return undefined;
  const elements = bodiesOf(infer.indexElems, 'IndexElem');
  const named = new Set(elements.map(({ name }) => (name === undefined ? -1 : columnIndex(target, name))));
  const key = keys.find(({ name, columns }) =>
    infer.conname
      ? name === infer.conname
      : columns.length === named.size && columns.every((column) => named.has(column)),
  );
  if (key) return key;
  if (infer.conname)
    throw new SluiceError(SqlState.undefinedObject, `constraint "${infer.conname}" does not exist`);
  throw new SluiceError(
    SqlState.invalidColumnReference,
    'there is no unique or exclusion constraint matching the ON CONFLICT specification',
  );
}
