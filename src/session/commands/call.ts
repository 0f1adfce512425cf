import type { CallStmt, Node } from 'libpg-query';
import { sourceOf, type Source } from '../../catalog/sources/source-of.js';
import { bodyOf, namesOf, optionText } from '../../dialect/ast.js';
import { splitName } from '../../dialect/functions/strings/parse-ident.js';
import { typeOid } from '../../dialect/types/wire-type.js';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { StatementWork } from '../execution/statement-work.js';
import type { SessionState } from '../session-state.js';
import type { Bound, Command, CommandContext } from './command.js';
import { PROCEDURES } from './procedures.js';

/** A procedure acts on a table's source at once, and no ROLLBACK can undo it. */
export function callCommand({ funccall }: CallStmt, { session }: CommandContext): Command {
  const name = namesOf(funccall?.funcname).join('.');
  const args = funccall?.args ?? [];
  const procedure = PROCEDURES.get(name);
  if (!procedure || args.length === 0 || args.length > 1 + procedure.extraArguments) {
    throw new SluiceError(
      SqlState.undefinedFunction,
      `procedure ${name} with these arguments does not exist`,
      {
        hint: `These take a table's name first: ${[...PROCEDURES.keys()].join(', ')}.`,
      },
    );
  }
  const parameterCount = Math.max(...args.map((arg) => bodyOf(arg, 'ParamRef')?.number ?? 0));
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
      session.assertWritable(name);
      await session.beginQuery();
      const [table = '', ...rest] = args.map((arg) => textOf(arg, bound));
      const source = ownedSource(table, session);
      await StatementWork.during(session.services, session.signal, (work) =>
        work.calling(source.table.name, () => {
          const done = procedure.run(source, rest, work);
          if (!done) throw unsupported(`${name} through connector "${source.connector.name}"`);
          return done;
        }),
      );
      return { tag: 'CALL' };
    },
  };
}

function ownedSource(name: string, { names, services, transaction }: SessionState): Source {
  const [relname, schemaname, catalogname] = splitName(name, true).reverse();
  const table = names.relation({ relname, schemaname, catalogname });
  if (table.kind !== 'foreign')
    throw new SluiceError(SqlState.wrongObjectType, `"${table.name}" is not a connector's table`);
  names.access.requireOwnership(table);
  if (transaction.staged.filled(table.oid).length > 0)
    throw new SluiceError(SqlState.objectInUse, `table "${table.name}" has changes that wait for COMMIT`);
  return sourceOf(table, names.identity.role, names.catalog, services.connectors);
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
