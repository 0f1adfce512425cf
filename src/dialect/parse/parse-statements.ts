import { hasSqlDetails, loadModule, parseSync, type Node } from 'libpg-query';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { present } from '../ast.js';
import { respellRegistrations } from './respell-registrations.js';
import { isStreamStatement, StreamStatementReader, type StreamStatement } from './stream-statement.js';
import { splitAt, tokensOf, type Token } from './tokens.js';

await loadModule();

export interface Statement {
  readonly node: Node;
  readonly text: string;
  /** Where the text begins, as the tree counts. */
  readonly location: number;
  /** Spark's `CREATE OR REPLACE ... USING`, for which the tree has no place. */
  readonly replaces: boolean;
  /** A statement about streams. PostgreSQL has no tree for it, so `node` is then an empty list. */
  readonly stream?: StreamStatement;
  /** The position in the client's text of one of the tree's locations. */
  readonly positionOf: (location: number) => number | undefined;
}

export function parseStatements(sql: string): Statement[] {
  if (sql.trim() === '') return [];
  try {
    return split(sql);
  } catch (error) {
    const groups = splitAt(tokensOf(sql) ?? [], ';');
    if (groups.some(isStreamStatement)) return parseEach(Buffer.from(sql), groups);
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

/** For text that the parser cannot take whole. */
function parseEach(bytes: Buffer, groups: readonly Token[][]): Statement[] {
  return groups.flatMap((tokens) => {
    const { start } = present(tokens[0]);
    const last = present(tokens.at(-1));
    const text = bytes.toString('utf8', start, last.start + Buffer.byteLength(last.text));
    const shift = (position: number | undefined): number | undefined =>
      position && position + [...bytes.toString('utf8', 0, start)].length;
    return shiftingErrors(shift, () =>
      (isStreamStatement(tokens) ? [parseStreamStatement(text)] : parseStatements(text)).map((statement) => ({
        ...statement,
        positionOf: (location: number) => shift(statement.positionOf(location)),
      })),
    );
  });
}

function parseStreamStatement(text: string): Statement {
  const stream = new StreamStatementReader(text, present(tokensOf(text)), parseStatement).read();
  if (stream.verb === 'CREATE') {
    const lead = [...text].length - [...stream.query].length;
    shiftingErrors(
      (position) => position && position + lead,
      () => split(stream.query),
    );
  }
  return { node: { List: {} }, text, location: 0, replaces: false, stream, positionOf: () => undefined };
}

function shiftingErrors<Result>(
  shift: (position?: number) => number | undefined,
  parse: () => Result,
): Result {
  try {
    return parse();
  } catch (thrown) {
    const { code, message, details } = SluiceError.from(thrown);
    throw new SluiceError(code, message, { ...details, position: shift(details.position) });
  }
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
