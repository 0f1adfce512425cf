import type { Node } from 'libpg-query';
import { SluiceError } from '../errors/sluice-error.js';
import { handlerFor, type Handlers } from './ast.js';
import { Compilation, type Context } from './compilation.js';
import type { Environment } from './environment.js';
import type { Parameters } from './parameters.js';
import type { Statement } from './parse/parse-statements.js';
import { compileQuery } from './query/compile-query.js';
import { mapColumns, settled, type OutputColumn } from './query/query.js';
import { NOTHING } from './query/scope.js';
import { TEXT } from './types/expression-type.js';
import { toOutput } from './types/to-output.js';
import { compileInsert } from './write/insert.js';
import type { Write } from './write/target.js';
import { compileDelete, compileUpdate } from './write/update-delete.js';

export interface Read {
  readonly verb: 'SELECT';
  /** Gives each column as text, or raw. */
  readonly sql: string;
  readonly columns: readonly OutputColumn[];
}

/** A statement in DuckDB's SQL, but for the marks of its scans. */
export type Compiled = (Read | Write) & { readonly compilation: Compilation };

const WRITES: Handlers<Context, Write> = {
  InsertStmt: compileInsert,
  UpdateStmt: compileUpdate,
  DeleteStmt: compileDelete,
};

/**
 * Binds a SELECT, INSERT, UPDATE or DELETE by PostgreSQL's rules and writes it anew for DuckDB. No text of the
 * statement is passed on but inside quoted literals, so DuckDB runs nothing that is not defined here.
 */
export function compile(
  node: Node,
  environment: Environment,
  parameters: Parameters,
  positionOf?: Statement['positionOf'],
): Compiled {
  const compilation = new Compilation(environment, parameters);
  compilation.include(node);
  const context = { compilation, namespace: environment.namespace, scope: NOTHING };
  try {
    return { ...(handlerFor(WRITES, node)?.(context) ?? compileRead(node, context)), compilation };
  } catch (error) {
    if (!(error instanceof SluiceError) || compilation.faultLocation === undefined) throw error;
    throw new SluiceError(error.code, error.message, {
      ...error.details,
      position: positionOf?.(compilation.faultLocation),
    });
  }
}

function compileRead(node: Node, context: Context): Read {
  const query = settled(compileQuery(node, context));
  if (query.columns.length === 0)
    return { verb: 'SELECT', sql: `SELECT '' FROM (${query.sql})`, columns: [] };
  const { timeZone } = context.compilation.environment.session;
  const { sql } = mapColumns(query, context.compilation, (value) => ({
    sql: toOutput(value.sql, value.type, timeZone),
    type: TEXT,
  }));
  return { verb: 'SELECT', sql, columns: query.columns };
}
