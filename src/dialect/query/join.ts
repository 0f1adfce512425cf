import type { JoinExpr, JoinType, Node } from 'libpg-query';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { bodyOf, namesOf, present } from '../ast.js';
import type { Context } from '../compilation.js';
import { compare } from '../expressions/comparison.js';
import { compileCondition } from '../expressions/compile-expression.js';
import { unify } from '../types/common-type.js';
import { compileFromItem, projected, type FromContext, type FromItem } from './from.js';
import { renamed } from './query.js';
import { combine, findColumn, visibleRange, type ScopeColumn, type Visible } from './scope.js';

export function compileJoin(join: JoinExpr, context: FromContext): FromItem {
  const type = present(join.jointype);
  const side = (node: Node | undefined, before: Visible, optionalIn: JoinType): FromItem => {
    const item = compileFromItem(present(node), { ...context, left: before });
    const isOptional = type === optionalIn || type === 'JOIN_FULL';
    return isOptional && item.visible.ranges.some(({ isScalar }) => !isScalar)
      ? withPresence(item, context)
      : item;
  };
  const left = side(join.larg, context.left, 'JOIN_RIGHT');
  const right = side(join.rarg, combine(context.left, left.visible), 'JOIN_LEFT');
  const both = combine(left.visible, right.visible);

  const pairs = sharedNames(join, left.visible, right.visible).map(
    (name) => [sharedColumn(left.visible, name, 'left'), sharedColumn(right.visible, name, 'right')] as const,
  );
  const on = join.quals
    ? compileCondition(join.quals, { ...context, scope: { ...both, parent: context.scope } }, 'JOIN/ON')
    : pairs.map(([a, b]) => compare('=', a.value, b.value).sql).join(' AND ');

  const merged = pairs.map(([a, b]) => mergeColumns(a, b, type));
  const columns = [
    ...merged,
    ...both.columns.filter((column) => !pairs.some((pair) => pair.includes(column))),
  ];
  const usingRange = join.join_using_alias
    ? [{ name: present(join.join_using_alias.aliasname), columns: merged }]
    : [];
  return {
    sql: joinSql(left, type, right, bodyOf(join.quals, 'A_Const')?.boolval?.boolval ? '' : on, context),
    visible: join.alias
      ? visibleRange({ name: present(join.alias.aliasname), columns: renamed(columns, join.alias) })
      : { ranges: [...both.ranges, ...usingRange], columns },
  };
}

function joinSql(left: FromItem, type: JoinType, right: FromItem, on: string, context: Context): string {
  if (right.projection && !on && type === 'JOIN_INNER') return projected(left.sql, right.projection, context);
  // Beside a list of one item, an empty one still gives a row.
  if (right.projection && !on && type === 'JOIN_LEFT')
    return projected(
      left.sql,
      `${right.projection}, unnest([1]) AS ${context.compilation.newName('row')}`,
      context,
    );
  if (!on && type === 'JOIN_INNER') return `(${left.sql} CROSS JOIN ${right.sql})`;
  return `(${left.sql} ${type.replace('JOIN_', '')} JOIN ${right.sql} ON ${on || 'true'})`;
}

/** A missing row is NULL as a whole, which a row of NULLs is not. */
function withPresence({ sql, visible }: FromItem, context: Context): FromItem {
  const presence = context.compilation.newName('present');
  return {
    sql: projected(sql, `true AS ${presence}`, context),
    visible: { ...visible, ranges: visible.ranges.map((range) => ({ presence, ...range })) },
  };
}

function sharedNames({ isNatural, usingClause }: JoinExpr, left: Visible, right: Visible): string[] {
  if (!isNatural) return namesOf(usingClause);
  return left.columns
    .map(({ name }) => name)
    .filter((name) => right.columns.some((column) => column.name === name));
}

function sharedColumn({ columns }: Visible, name: string, side: string): ScopeColumn {
  const column = findColumn(columns, name);
  if (column) return column;
  throw new SluiceError(
    SqlState.undefinedColumn,
    `column "${name}" specified in USING clause does not exist in ${side} table`,
  );
}

function mergeColumns(left: ScopeColumn, right: ScopeColumn, join: JoinType): ScopeColumn {
  const { type, values } = unify([left.value, right.value], 'JOIN/USING');
  const [a = '', b = ''] = values.map(({ sql }) => sql);
  if (join === 'JOIN_FULL') return { name: left.name, value: { sql: `coalesce(${a}, ${b})`, type } };
  const [sql, { value }] = join === 'JOIN_RIGHT' ? [b, right] : [a, left];
  return { name: left.name, value: { sql, type, origin: sql === value.sql ? value.origin : undefined } };
}
