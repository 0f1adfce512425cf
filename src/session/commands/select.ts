import type { Node } from 'libpg-query';
import { deparseSync } from 'pgsql-deparser';
import { bodyOf, kindOf } from '../../dialect/ast.js';
import type { Statement } from '../../dialect/parse/parse-statements.js';
import { tokensOf, type Token } from '../../dialect/parse/tokens.js';
import { SluiceError } from '../../errors/sluice-error.js';
import { readsCatalog } from '../../pg-catalog/reads-catalog.js';
import type { Visitor } from '../../pg-catalog/visitor.js';
import { factsOf } from '../execution/compile-in-session.js';
import { visitorOf } from '../execution/visitor-of.js';
import { Rows } from '../rows.js';
import { descriptionOf, type Command, type CommandContext } from './command.js';
import { queryCommand } from './query.js';

/** A query goes to the mirror of the catalog or to the engine, by what its names mean each time. */
export function selectCommand(node: Node, context: CommandContext): Command {
  const { session } = context;
  const chosen = async (): Promise<Command> => {
    await session.beginQuery();
    return (readsCatalog(node, session.names) ? catalogCommand : queryCommand)(node, context);
  };
  return {
    onlyReads: true,
    describe: async (declaredTypes) => descriptionOf(await chosen(), declaredTypes),
    run: async (bound) => (await chosen()).run(bound),
  };
}

function catalogCommand(node: Node, { session, statement }: CommandContext): Command {
  const { mirror } = session.services;
  const { sql, position } = queryIn(statement, node);
  const visit = <Result>(work: (visitor: Visitor) => Promise<Result>): Promise<Result> =>
    work(visitorOf(session, factsOf(session))).catch((thrown: unknown) => {
      const { code, message, details } = SluiceError.from(thrown);
      const within = details.position && position && details.position + position - 1;
      throw new SluiceError(code, message, { ...details, position: within });
    });
  return {
    describe: async (declaredTypes) => {
      const { parameterTypes, fields } = await visit((visitor) =>
        mirror.describe(visitor, sql, declaredTypes),
      );
      return { parameterTypes, fields };
    },
    run: async ({ types, values }) => {
      const { fields, rows } = await visit((visitor) => mirror.run(visitor, sql, types, values));
      return { tag: (count) => `SELECT ${count}`, fields, rows: Rows.of(rows) };
    },
  };
}

/** The query as the client wrote it, alone or within DECLARE, PREPARE or COPY, and where it begins in the client's text. */
function queryIn(
  { node, text, location, positionOf }: Statement,
  query: Node,
): { sql: string; position?: number } {
  if (bodyOf(node, 'CopyStmt')?.relation) return { sql: deparseSync(query) };
  if ('SelectStmt' in node) return { sql: text, position: positionOf(location) };
  const tokens = tokensOf(text) ?? [];
  const find = (wanted: string): Token | undefined =>
    tokens.find(({ word, depth }) => word === wanted && depth === 0);
  const kind = kindOf(node);
  const before = find(kind === 'CopyStmt' ? '(' : kind === 'PrepareStmt' ? 'as' : 'for');
  const start = (before?.start ?? 0) + (before?.text.length ?? 0);
  const end = kind === 'CopyStmt' ? find(')')?.start : undefined;
  return { sql: Buffer.from(text).toString('utf8', start, end), position: positionOf(location + start) };
}
