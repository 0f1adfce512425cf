import { quoteText } from '../duckdb-sql/quote.js';
import { raise } from '../duckdb-sql/raise.js';
import { columnAt } from '../duckdb-sql/storage-type.js';
import { columnsIn, namesColumn } from './compilation.js';
import type { Expression } from './expression.js';
import { engineType, type ExpressionType } from './types/expression-type.js';

/** Past this length an operand is not copied, or nested calls would grow the SQL exponentially. */
const MAX_REPEATED_LENGTH = 500;

/** The same for macros, whose length does not show in the SQL. */
const MAX_REPEATED_MACROS = 3;

/** If the condition holds, the statement fails with this SQLSTATE and message. */
export type Guard = readonly [condition: string, code: string, message: string];

/** The value, unless one of the guards fails the statement. */
export function guarded(sql: string, ...guards: readonly Guard[]): string {
  const failures = guards.map(
    ([condition, code, message]) => `WHEN ${condition} THEN ${raise(code, quoteText(message))}`,
  );
  return guards.length > 0 ? `(CASE ${failures.join(' ')} ELSE ${sql} END)` : sql;
}

/** Whether the SQL is nothing but a column of something in FROM. */
export function isColumn(sql: string): boolean {
  return /^v\d+_$/.test(sql);
}

/** A column of an enclosing query is written in quotes, which tells it from the query's own. */
export function asOuterColumn(sql: string): string {
  return sql.replace(/(?<!")\bv\d+_\b/g, '"$&"');
}

export function namesOuterColumn(sql: string): boolean {
  return /"v\d+_"/.test(sql);
}

export function castSql(sql: string, type: ExpressionType): string {
  return `CAST(${sql} AS ${engineType(type)})`;
}

export function struct(fields: readonly string[]): string {
  // In a correlated subquery, DuckDB loses the name of a field that is a bare call of a macro.
  const named = fields.map(
    (field, index) => `${columnAt(index)} := ${isColumn(field) ? field : `coalesce(${field})`}`,
  );
  return `struct_pack(${named.join(', ')})`;
}

/** The list with `map` applied to each item. */
export function mapList(list: string, map: (item: string) => string): string {
  const item = freshVariable(map(''));
  const body = map(item);
  return body === item ? list : `list_transform(${list}, lambda ${item}: ${body})`;
}

/** `render` of a value that is computed once. A bare column needs no such care. */
export function withValue(sql: string, render: (value: string) => string): string {
  return /^[\w.]*$/.test(sql) ? render(sql) : `${mapList(`[${sql}]`, render)}[1]`;
}

/**
 * `render` of the operands' SQL, such that each is computed once, however often the result, or a macro in it, names it.
 * That costs time and hides the expression from pushdown, so it is done only for volatile operands, very long ones, subqueries and outer columns.
 */
export function usingOnce(operands: readonly Expression[], render: (sql: string[]) => string): string {
  const plain = render(operands.map(({ sql }) => sql));
  const needsBinding = ({ sql, volatile, constant }: Expression): boolean => {
    const isCostly =
      volatile || sql.length > MAX_REPEATED_LENGTH || sql.split('pg.').length > MAX_REPEATED_MACROS + 1;
    if (constant !== undefined || (!isCostly && !/SELECT |"v\d+_"/.test(sql))) return false;
    const around = plain.split(sql);
    if (around.length === 1) return false;
    // DuckDB allows neither a subquery nor a column of an enclosing query inside a lambda.
    if (around.some((text) => text.includes('lambda ') || text.includes('pg.'))) return true;
    return isCostly && around.length > 2;
  };
  if (!operands.some(needsBinding) && !capturesColumns(plain, operands)) return plain;
  const bound = operands.filter(({ constant }) => constant === undefined);
  const body = (row: string): string =>
    render(
      operands.map((operand) =>
        bound.includes(operand) ? `${row}.${columnAt(bound.indexOf(operand))}` : operand.sql,
      ),
    );
  return `${mapList(`[${struct(bound.map(({ sql }) => sql))}]`, body)}[1]`;
}

/** In a correlated subquery, DuckDB cannot bind a lambda whose list and body name columns of two queries. */
function capturesColumns(sql: string, operands: readonly Expression[]): boolean {
  const varying = operands.filter((operand) => namesColumn(operand.sql));
  const own = varying.reduce((text, operand) => text.replaceAll(operand.sql, '\0'), sql);
  return columnsIn(sql).size > 1 && own.includes('lambda ') && own.includes('\0', own.indexOf('lambda '));
}

/** Depends on the body alone, so that equal expressions stay equal, as GROUP BY needs. */
function freshVariable(body: string): string {
  return `e${body.split('lambda ').length}`;
}
