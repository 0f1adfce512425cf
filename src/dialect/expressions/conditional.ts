import type { CaseExpr, CoalesceExpr, MinMaxExpr } from 'libpg-query';
import { bodiesOf } from '../ast.js';
import type { Context } from '../compilation.js';
import type { Expression } from '../expression.js';
import { usingOnce } from '../sql-pieces.js';
import { condition, settle } from '../types/coerce.js';
import { unify } from '../types/common-type.js';
import { compare } from './comparison.js';
import { compileAll, compileExpression } from './compile-expression.js';

export function compileCase({ arg, args, defresult }: CaseExpr, context: Context): Expression {
  const subject = arg && settle(compileExpression(arg, context));
  const branches = bodiesOf(args, 'CaseWhen').map(({ expr, result }) => ({
    test: compileExpression(expr, context),
    result: compileExpression(result, context),
  }));
  const otherwise = compileExpression(defresult ?? { A_Const: { isnull: true } }, context);
  const { type, values } = unify([otherwise, ...branches.map(({ result }) => result)], 'CASE');
  const render = ([subjectSql]: string[]): string => {
    const whens = branches.map(({ test }, index) => {
      const holds =
        subject && subjectSql ? compare('=', { ...subject, sql: subjectSql, volatile: false }, test) : test;
      return `WHEN ${condition(holds, 'CASE/WHEN')} THEN ${values[index + 1]?.sql}`;
    });
    return `(CASE ${whens.join(' ')} ELSE ${values[0]?.sql} END)`;
  };
  return {
    sql: subject?.volatile ? usingOnce([subject], render) : render(subject ? [subject.sql] : []),
    type,
  };
}

export function compileCoalesce({ args }: CoalesceExpr, context: Context): Expression {
  return callOnUnified('coalesce', compileAll(args, context));
}

export function compileMinMax({ op, args }: MinMaxExpr, context: Context): Expression {
  return callOnUnified(op === 'IS_LEAST' ? 'least' : 'greatest', compileAll(args, context));
}

function callOnUnified(name: string, args: readonly Expression[]): Expression {
  const { type, values } = unify(args, name.toUpperCase());
  return { sql: `${name}(${values.map(({ sql }) => sql).join(', ')})`, type };
}
