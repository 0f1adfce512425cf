import type { ClosePortalStmt, DeclareCursorStmt, FetchStmt } from 'libpg-query';
import { present } from '../../dialect/ast.js';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { moveCursor } from '../portals/move-cursor.js';
import { Portal } from '../portals/portal.js';
import { Rows } from '../rows.js';
import { descriptionOf, type Command, type CommandContext } from './command.js';

/* Bits of `DeclareCursorStmt.options`. */
const BINARY = 0x1;
const SCROLL = 0x2;
const HOLD = 0x20;

export function declareCommand(
  { portalname = '', options = 0, query }: DeclareCursorStmt,
  context: CommandContext,
): Command {
  const { session } = context;
  const command = context.commandOf(present(query));
  const traits = {
    binary: (options & BINARY) !== 0,
    scroll: (options & SCROLL) !== 0,
    hold: (options & HOLD) !== 0,
  };
  return {
    describe: async (declaredTypes) => ({
      parameterTypes: (await descriptionOf(command, declaredTypes)).parameterTypes,
    }),
    run: async (bound) => {
      if (!traits.hold && !session.isInBlock) {
        throw new SluiceError(
          SqlState.noActiveSqlTransaction,
          'DECLARE CURSOR can only be used in transaction blocks',
        );
      }
      const prepared = {
        command,
        description: await descriptionOf(command, bound.types),
        shownText: context.statement.text,
      };
      const cursor = new Portal(prepared, async () => command.run(bound), traits);
      await session.portals.add(portalname, cursor);
      // A cursor shows the data as of now.
      await cursor.outcome();
      return { tag: 'DECLARE CURSOR' };
    },
  };
}

export function fetchCommand(statement: FetchStmt, { session }: CommandContext): Command {
  const { portalname = '', ismove } = statement;
  return {
    readsCursor: true,
    describe: (parameterTypes) => ({
      parameterTypes,
      fields: ismove ? undefined : session.portals.find(portalname)?.fields,
    }),
    run: async () => {
      const cursor = session.portals.get(portalname, 'cursor');
      if (!cursor.fields || cursor.prepared.command?.readsCursor) {
        throw new SluiceError(
          SqlState.objectNotInPrerequisiteState,
          `portal "${portalname}" cannot be run as a cursor`,
        );
      }
      const rows = new Rows(moveCursor(cursor, statement, session.services.database.spool));
      if (ismove) return { tag: `MOVE ${await rows.skip()}` };
      return { tag: (count) => `FETCH ${count}`, fields: cursor.fields, rows, binary: cursor.traits.binary };
    },
  };
}

export function closeCommand(
  { portalname }: ClosePortalStmt,
  { session: { portals } }: CommandContext,
): Command {
  return {
    run: async () => {
      if (portalname === undefined) await portals.closeSince(0);
      else if (portals.get(portalname, 'cursor')) await portals.close(portalname);
      return { tag: portalname === undefined ? 'CLOSE CURSOR ALL' : 'CLOSE CURSOR' };
    },
  };
}
