import type { Node, SubLink } from 'libpg-query';
import { bodiesOf, bodyOf, handlerFor, namesOf, type Handlers } from '../ast.js';

/** A weak name gives way to the name of a cast around it. */
interface Name {
  readonly name: string | undefined;
  readonly weak?: boolean;
}

const NAMES: Handlers<undefined, Name> = {
  ColumnRef: ({ fields }) => ({ name: namesOf(fields).at(-1) }),
  A_Indirection: ({ arg, indirection }) =>
    namesOf(indirection).length > 0 ? { name: namesOf(indirection).at(-1) } : nameOf(arg),
  FuncCall: ({ funcname }) => ({ name: namesOf(funcname).at(-1) }),
  A_Expr: ({ kind }) => ({ name: kind === 'AEXPR_NULLIF' ? 'nullif' : undefined }),
  TypeCast: ({ arg, typeName }) => strongOr(arg, namesOf(typeName?.names).at(-1)),
  CollateClause: ({ arg }) => nameOf(arg),
  CaseExpr: ({ defresult }) => strongOr(defresult, 'case'),
  A_ArrayExpr: () => ({ name: 'array' }),
  RowExpr: () => ({ name: 'row' }),
  CoalesceExpr: () => ({ name: 'coalesce' }),
  GroupingFunc: () => ({ name: 'grouping' }),
  MinMaxExpr: ({ op }) => ({ name: op === 'IS_LEAST' ? 'least' : 'greatest' }),
  SQLValueFunction: ({ op = '' }) => ({ name: op.replace(/^SVFOP_|_N$/g, '').toLowerCase() }),
  SubLink: (link) => ({ name: subqueryName(link) }),
};

/** The name that PostgreSQL gives a result column that has no alias. */
export function columnName(node: Node): string {
  return nameOf(node).name ?? '?column?';
}

function nameOf(node: Node | undefined): Name {
  return (node && handlerFor(NAMES, node)?.(undefined)) ?? { name: undefined };
}

function strongOr(node: Node | undefined, fallback: string | undefined): Name {
  const inner = nameOf(node);
  return inner.name && !inner.weak ? inner : { name: fallback, weak: true };
}

function subqueryName({ subLinkType, subselect }: SubLink): string | undefined {
  if (subLinkType === 'EXISTS_SUBLINK') return 'exists';
  if (subLinkType === 'ARRAY_SUBLINK') return 'array';
  if (subLinkType !== 'EXPR_SUBLINK') return undefined;
  let select = bodyOf(subselect, 'SelectStmt');
  while (select?.larg) select = select.larg;
  const [target] = bodiesOf(select?.targetList, 'ResTarget');
  return select?.valuesLists ? 'column1' : (target?.name ?? (target?.val && columnName(target.val)));
}
