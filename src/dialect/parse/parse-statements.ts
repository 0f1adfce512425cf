import { hasSqlDetails, loadModule, parseSync, type Node } from 'libpg-query';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { present } from '../ast.js';
import { respellRegistrations } from './respell-registrations.js';

await loadModule();

export interface Statement {
  readonly node: Node;
  readonly text: string;
  /** Where the text begins, as the tree counts. */
  readonly location: number;
  /** Spark's `CREATE OR REPLACE ... USING`, for which the tree has no place. */
  readonly replaces: boolean;
  /** The position in the client's text of one of the tree's locations. */
  readonly positionOf: (location: number) => number | undefined;
}

export function parseStatements(sql: string): Statement[] {
  if (sql.trim() === '') return [];
  try {
    return split(sql);
  } catch (error) {
    const respelled = respellRegistrations(sql);
    if (!respelled) throw error;
    return split(respelled.sql, false).map((statement, index) => ({
      ...statement,
      replaces: respelled.replacing.has(index),
    }));
  }
}

/** For SQL that Sluice stored itself. */
export function parseStatement(sql: string): Node {
  return present(split(sql)[0]).node;
}

function split(sql: string, verbatim = true): Statement[] {
  const bytes = Buffer.from(sql);
  const positionOf = (location: number): number | undefined =>
    verbatim && location >= 0 ? [...bytes.toString('utf8', 0, location)].length + 1 : undefined;
  try {
    return (parseSync(sql).stmts ?? []).map(({ stmt, stmt_location: start = 0, stmt_len: length }) => ({
      node: present(stmt),
      text: bytes.toString('utf8', start, length ? start + length : undefined).trim(),
      location: start,
      replaces: false,
      positionOf,
    }));
  } catch (error) {
    const details = hasSqlDetails(error) ? error.sqlDetails : undefined;
    if (!details) throw SluiceError.from(error, SqlState.statementTooComplex);
    const position = verbatim ? details.cursorPosition + 1 : undefined;
    // The parser quotes the token at fault, and a string may be a password.
    const message = details.message.replace(/at or near "(?:[eE]|[uU]&)?['$].+/s, `at or near "'...'"`);
    throw new SluiceError(SqlState.syntaxError, message, { position });
  }
}
