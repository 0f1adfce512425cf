import type { Node } from 'libpg-query';
import type { Compiled } from '../../dialect/compile.js';
import { Parameters } from '../../dialect/parameters.js';
import { parameterType, typeOid } from '../../dialect/types/wire-type.js';
import type { StatementDescription } from '../contract.js';
import { compileInSession } from '../execution/compile-in-session.js';
import { runRead, runWrite, waitingForOthers } from '../execution/run-statement.js';
import { Rows } from '../rows.js';
import { fieldsOf, parametersOf, type Command, type CommandContext, type Outcome } from './command.js';

/** SELECT, INSERT, UPDATE or DELETE. */
export function queryCommand(node: Node, context: CommandContext): Command {
  const { session } = context;
  return {
    describe: (declaredTypes) => describeQuery(node, declaredTypes, context),
    run: async (bound) => {
      await session.beginQuery();
      const attempt = async (): Promise<Outcome> =>
        outcomeOf(await compileQuery(node, parametersOf(bound), context), context);
      return 'SelectStmt' in node ? attempt() : waitingForOthers(session, attempt);
    },
  };
}

export async function describeQuery(
  node: Node,
  declaredTypes: readonly number[],
  context: CommandContext,
): Promise<StatementDescription> {
  await context.session.beginQuery();
  const parameters = new Parameters(declaredTypes.map(parameterType), 'unbound');
  const { columns } = await compileQuery(node, parameters, context);
  const declared = (index: number): number | undefined =>
    parameterType(declaredTypes[index] ?? 0) && declaredTypes[index];
  return {
    parameterTypes: parameters.types.map((type, index) => declared(index) ?? typeOid(type)),
    fields: columns && fieldsOf(columns),
  };
}

export function compileQuery(
  node: Node,
  parameters: Parameters,
  { session, statement }: CommandContext,
): Promise<Compiled> {
  return compileInSession(node, session, { parameters, positionOf: statement.positionOf });
}

async function outcomeOf(compiled: Compiled, { session }: CommandContext): Promise<Outcome> {
  const fields = compiled.columns && fieldsOf(compiled.columns);
  if (compiled.verb === 'SELECT')
    return { tag: (count) => `SELECT ${count}`, fields, rows: await runRead(compiled, session) };
  const { rowCount, batches } = await runWrite(compiled, session);
  const verb = compiled.verb === 'INSERT' ? 'INSERT 0' : compiled.verb;
  return fields
    ? { tag: (count) => `${verb} ${count}`, fields, rows: new Rows(batches.values()) }
    : { tag: `${verb} ${rowCount}` };
}
