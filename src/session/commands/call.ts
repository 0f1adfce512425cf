import type { CallStmt, Node } from 'libpg-query';
import { bodyOf, namesOf, optionText } from '../../dialect/ast.js';
import { typeOid } from '../../dialect/types/wire-type.js';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { Bound, Command, CommandContext } from './command.js';
import { backup } from './procedures/backup.js';
import { checkServer } from './procedures/check-server.js';
import type { Procedure } from './procedures/procedure.js';
import { sourceProcedures } from './procedures/source-procedures.js';

const PROCEDURES: readonly Procedure[] = [backup, ...sourceProcedures, checkServer];

export function callCommand({ funccall }: CallStmt, { session }: CommandContext): Command {
  const name = namesOf(funccall?.funcname).join('.');
  const args = funccall?.args ?? [];
  const procedure = PROCEDURES.find((candidate) => candidate.name === name && takes(candidate, args.length));
  if (!procedure) {
    throw new SluiceError(
      SqlState.undefinedFunction,
      `procedure ${name} with these arguments does not exist`,
      {
        hint: `There are ${PROCEDURES.map(signatureOf).join(', ')}.`,
      },
    );
  }
  const parameterCount = Math.max(0, ...args.map((arg) => bodyOf(arg, 'ParamRef')?.number ?? 0));
  return {
    describe: (declared) => ({
      parameterTypes: Array.from(
        { length: parameterCount },
        (_, at) => declared[at] || typeOid({ kind: 'text' }),
      ),
    }),
    run: async (bound) => {
      if (session.transaction.status !== 'implicit') {
        throw new SluiceError(SqlState.activeSqlTransaction, `${name} cannot run inside a transaction block`);
      }
      await session.beginQuery();
      await procedure.run(
        args.map((arg) => textOf(arg, bound)),
        session,
      );
      return { tag: 'CALL' };
    },
  };
}

function takes({ parameters, optional = [] }: Procedure, count: number): boolean {
  return count >= parameters.length && count <= parameters.length + optional.length;
}

function signatureOf({ name, parameters, optional = [] }: Procedure): string {
  return `${name}(${[...parameters, ...optional.map((parameter) => `[${parameter}]`)].join(', ')})`;
}

function textOf(arg: Node, { values }: Bound): string {
  const { sval, ival, fval } = bodyOf(arg, 'A_Const') ?? {};
  const constant = sval ? { String: sval } : fval ? { Float: fval } : ival && { Integer: ival };
  const text = constant ? optionText({ arg: constant }) : values[(bodyOf(arg, 'ParamRef')?.number ?? 0) - 1];
  if (typeof text === 'string') return text;
  throw new SluiceError(
    SqlState.invalidParameterValue,
    'a procedure takes only texts, numbers and parameters',
  );
}
