import type { DeallocateStmt, ExecuteStmt, Node, PrepareStmt } from 'libpg-query';
import { bodiesOf, present } from '../../dialect/ast.js';
import { scalarKindOf, typeOfName } from '../../dialect/types/type-of-name.js';
import { typeOid } from '../../dialect/types/wire-type.js';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { rowsOf, type TextRow } from '../../types/row-batch.js';
import { typeOfOid } from '../../types/type-oid.js';
import { descriptionOf, type Bound, type Command, type CommandContext } from './command.js';
import { queryCommand } from './query.js';
import { runPrepared } from './run-prepared.js';

export function prepareCommand(
  { name = '', argtypes, query }: PrepareStmt,
  context: CommandContext,
): Command {
  return {
    run: async () => {
      const command = context.commandOf(present(query));
      const description = await descriptionOf(
        command,
        bodiesOf(argtypes, 'TypeName').map((type) => typeOid(typeOfName(type))),
      );
      context.session.prepared.add(name, { command, description, shownText: context.statement.text });
      return { tag: 'PREPARE' };
    },
  };
}

export function executeCommand({ name = '', params = [] }: ExecuteStmt, context: CommandContext): Command {
  const { prepared: statements } = context.session;
  return {
    describe: (parameterTypes) => ({ parameterTypes, fields: statements.get(name).description.fields }),
    run: async (bound) => {
      const prepared = statements.get(name);
      const { parameterTypes } = prepared.description;
      if (params.length !== parameterTypes.length) {
        throw new SluiceError(
          SqlState.syntaxError,
          `wrong number of parameters for prepared statement "${name}"`,
          {
            detail: `Expected ${parameterTypes.length} parameters but got ${params.length}.`,
          },
        );
      }
      const values = params.length > 0 ? await evaluate(params, parameterTypes, bound, context) : [];
      return runPrepared(present(prepared.command), prepared, values);
    },
  };
}

export function deallocateCommand(
  { name }: DeallocateStmt,
  { session: { prepared } }: CommandContext,
): Command {
  return {
    run: () => {
      if (name === undefined) prepared.closeNamed();
      else if (prepared.get(name)) prepared.close(name);
      return { tag: name === undefined ? 'DEALLOCATE ALL' : 'DEALLOCATE' };
    },
  };
}

async function evaluate(
  values: readonly Node[],
  types: readonly number[],
  bound: Bound,
  context: CommandContext,
): Promise<TextRow> {
  const targetList = values.map((arg, index): Node => {
    const { name = 'text', isArray = false } = typeOfOid(types[index] ?? 0) ?? {};
    // A value of a type that only catalogs have is passed on as text.
    const kind = scalarKindOf(name) ?? 'text';
    const typeName = { names: [{ String: { sval: isArray ? `_${kind}` : kind } }] };
    return { ResTarget: { val: { TypeCast: { arg, typeName } } } };
  });
  const { rows } = await queryCommand({ SelectStmt: { targetList, op: 'SETOP_NONE' } }, context).run(bound);
  const found: TextRow[] = [];
  for await (const batch of present(rows).take()) found.push(...rowsOf(batch));
  return present(found[0]);
}
