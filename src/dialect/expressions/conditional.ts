import type { CaseExpr, CoalesceExpr, MinMaxExpr } from 'libpg-query';
import { bodiesOf } from '../ast.js';
import type { Context } from '../compilation.js';
import type { Expression } from '../expression.js';
import { barringSets } from '../query/set-calls.js';
import { struct, usingOnce } from '../sql-pieces.js';
import { condition, settle } from '../types/coerce.js';
import { unify } from '../types/common-type.js';
import { sortKey } from '../types/sort-key.js';
import { compare } from './comparison.js';
import { compileAll, compileExpression } from './compile-expression.js';

export function compileCase({ arg, args, defresult }: CaseExpr, outer: Context): Expression {
  const context = barringSets(outer, 'CASE');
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
  return callOnUnified('coalesce', compileAll(args, barringSets(context, 'COALESCE')));
}

export function compileMinMax({ op, args }: MinMaxExpr, context: Context): Expression {
  const name = op === 'IS_LEAST' ? 'least' : 'greatest';
  const values = compileAll(args, context);
  const result = callOnUnified(name, values);
  if (sortKey(result) === result.sql) return result;
  const keyed = (sql: string): string => {
    const value = { sql, type: result.type };
    return `CASE WHEN ${sql} IS NOT NULL THEN ${struct([sortKey(value), sql])} END`;
  };
  const sql = usingOnce(
    unify(values, name).values,
    (operands) => `(${name}(${operands.map(keyed).join(', ')})).c1`,
  );
  return { sql, type: result.type };
}

function callOnUnified(name: string, args: readonly Expression[]): Expression {
  const { type, values } = unify(args, name.toUpperCase());
  return { sql: `${name}(${values.map(({ sql }) => sql).join(', ')})`, type };
}
