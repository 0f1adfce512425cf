import type { Node } from 'libpg-query';
import { DDL_STATEMENTS } from '../../catalog/ddl/ddl-statements.js';
import { bodiesOf, bodyOf, handlerFor, type Handlers } from '../../dialect/ast.js';
import type { Statement } from '../../dialect/parse/parse-statements.js';
import { tokensOf } from '../../dialect/parse/tokens.js';
import { unsupported } from '../../errors/sluice-error.js';
import type { SessionState } from '../session-state.js';
import type { Command, CommandContext } from './command.js';
import { callCommand } from './call.js';
import { copyCommand } from './copy.js';
import { closeCommand, declareCommand, fetchCommand } from './cursors.js';
import { ddlCommand } from './ddl.js';
import { discardCommand } from './discard.js';
import { explainCommand } from './explain.js';
import { lockCommand } from './lock.js';
import { deallocateCommand, executeCommand, prepareCommand } from './prepare-execute.js';
import { queryCommand } from './query.js';
import { selectCommand } from './select.js';
import { setCommand, setForRole, showCommand } from './set-show.js';
import { streamCommand } from './stream.js';
import { transactionCommand } from './transaction-control.js';

const COMMANDS: Handlers<CommandContext, Command> = {
  SelectStmt: (SelectStmt, context) => selectCommand({ SelectStmt }, context),
  InsertStmt: (InsertStmt, context) => queryCommand({ InsertStmt }, context),
  UpdateStmt: (UpdateStmt, context) => queryCommand({ UpdateStmt }, context),
  DeleteStmt: (DeleteStmt, context) => queryCommand({ DeleteStmt }, context),
  ExplainStmt: explainCommand,
  CallStmt: callCommand,
  CopyStmt: copyCommand,
  TransactionStmt: transactionCommand,
  VariableSetStmt: setCommand,
  VariableShowStmt: showCommand,
  AlterRoleSetStmt: (statement, context) => ddlCommand((ddl) => setForRole(statement, ddl), context),
  DiscardStmt: discardCommand,
  LockStmt: lockCommand,
  PrepareStmt: prepareCommand,
  ExecuteStmt: executeCommand,
  DeallocateStmt: deallocateCommand,
  DeclareCursorStmt: declareCommand,
  FetchStmt: fetchCommand,
  ClosePortalStmt: closeCommand,

  // Pools and loaders send these by habit. Nobody can be listening, and DuckDB tidies and measures tables by itself.
  UnlistenStmt: () => ({ run: () => ({ tag: 'UNLISTEN' }) }),
  VacuumStmt: ({ rels, is_vacuumcmd }, { session }) => ({
    run: () => {
      for (const { relation } of bodiesOf(rels, 'VacuumRelation')) session.names.relation(relation ?? {});
      return { tag: is_vacuumcmd ? 'VACUUM' : 'ANALYZE' };
    },
  }),
};

/** Only the kinds of statement that are listed here can run. */
export function commandFor(parsed: Statement, session: SessionState): Command {
  const statement = { ...parsed, node: withoutInto(parsed.node) };
  const commandOf = (node: Node): Command => {
    if (bodyOf(node, 'SelectStmt')?.intoClause) throw unsupported('SELECT INTO within another statement');
    const change = handlerFor(DDL_STATEMENTS, node);
    const command = change ? ddlCommand(change, context) : handlerFor(COMMANDS, node)?.(context);
    if (command) return command;
    const [verb, ...rest] = (tokensOf(statement.text) ?? [])
      .map(({ word }) => word)
      .filter((word) => word !== 'or' && word !== 'replace');
    throw unsupported(
      [verb, ...(['create', 'alter', 'drop'].includes(verb ?? '') ? rest.slice(0, 1) : [])]
        .join(' ')
        .toUpperCase(),
    );
  };
  const context: CommandContext = { session, statement, commandOf };
  if (statement.stream) return streamCommand(statement.stream, context);
  const command = commandOf(statement.node);
  return session.init?.once(command, context) ?? command;
}

/** `SELECT INTO` is `CREATE TABLE AS`. */
function withoutInto(node: Node): Node {
  const { intoClause: into, ...query } = bodyOf(node, 'SelectStmt') ?? {};
  return into ? { CreateTableAsStmt: { into, query: { SelectStmt: query }, objtype: 'OBJECT_TABLE' } } : node;
}
