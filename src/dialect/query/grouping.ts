import type { Node, SelectStmt } from 'libpg-query';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { bodiesOf, bodyOf, namesOf } from '../ast.js';
import type { Context } from '../compilation.js';
import { compileExpression } from '../expressions/compile-expression.js';
import { expandStar } from '../expressions/star.js';
import { compileKey, keySql } from './order.js';
import type { ScopeColumn } from './scope.js';

/** PostgreSQL's limit. */
const MAX_SETS = 4096;

type GroupingSets = readonly (readonly string[])[];

/** The GROUP BY clause, and the SQL of each of its keys. */
export function compileGrouping(
  { groupClause, groupDistinct }: SelectStmt,
  context: Context,
  targets: readonly ScopeColumn[],
): { clause: string; keys: string[] } {
  if (!groupClause) return { clause: '', keys: [] };
  const values = new Map<string, string>();
  const all = product(
    groupClause.map((node) =>
      expand(node, (leaf) => {
        const key = compileKey(leaf, context, targets, 'GROUP BY');
        values.set(keySql(key), key.value.sql);
        return keySql(key);
      }),
    ),
  );
  const inEverySet = [...values].flatMap(([key, sql]) => (all.every((set) => set.includes(key)) ? sql : []));
  const dependent = dependentColumns(new Set(inEverySet), context);
  const sets = all.map((set) => [...new Set([...set, ...dependent])].sort().join(', '));
  const kept = groupDistinct ? [...new Set(sets)] : sets;
  const list =
    kept.length === 1 && kept[0] ? kept[0] : `GROUPING SETS (${kept.map((set) => `(${set})`).join(', ')})`;
  return { clause: ` GROUP BY ${list}`, keys: [...values.values()] };
}

/** The SQL of the keys that are calculated, which has to be known before the select list is compiled. */
export function previewKeys({ groupClause = [], targetList }: SelectStmt, context: Context): Set<string> {
  const targets = bodiesOf(targetList, 'ResTarget');
  const sqlOf = (node: Node): string => {
    const [name] = namesOf(bodyOf(node, 'ColumnRef')?.fields);
    const position = bodyOf(node, 'A_Const')?.ival?.ival ?? 0;
    const key =
      (targets[position - 1] ?? targets.find((target) => name && target.name === name))?.val ?? node;
    const isCalculated = !bodyOf(key, 'ColumnRef') && !expandStar(key, context);
    return isCalculated ? compileExpression(key, context).sql : '';
  };
  return new Set(groupClause.flatMap((node) => expand(node, sqlOf).flat()));
}

function expand(node: Node, compile: (node: Node) => string): GroupingSets {
  const row = bodyOf(node, 'RowExpr');
  if (row?.row_format === 'COERCE_IMPLICIT_CAST')
    return product((row.args ?? []).map((arg) => expand(arg, compile)));
  const set = bodyOf(node, 'GroupingSet');
  if (!set) return [[compile(node)]];
  const members = (set.content ?? []).flatMap((member) => expand(member, compile));
  if (set.kind === 'GROUPING_SET_SETS') return members;
  if (set.kind === 'GROUPING_SET_CUBE') return product(members.map((member) => [member, []]));
  return [...members.map((_, index) => members.slice(0, members.length - index).flat()), []];
}

function product(factors: readonly GroupingSets[]): GroupingSets {
  if (factors.reduce((count, { length }) => count * length, 1) > MAX_SETS)
    throw new SluiceError(
      SqlState.statementTooComplex,
      `too many grouping sets present (maximum ${MAX_SETS})`,
    );
  return factors.reduce(
    (sets, factor) => sets.flatMap((set) => factor.map((more) => [...set, ...more])),
    [[]],
  );
}

/** Grouping by a table's primary key lets a query use that table's other columns. DuckDB needs them listed. */
function dependentColumns(grouped: ReadonlySet<string>, { scope }: Context): string[] {
  return scope.ranges
    .filter(({ primaryKey }) => primaryKey?.every(({ value }) => grouped.has(value.sql)))
    .flatMap(({ columns, presence }) => [
      ...columns.map(({ value }) => value.sql),
      ...(presence ? [presence] : []),
    ])
    .filter((sql) => !grouped.has(sql));
}
