import type { RangeVar } from 'libpg-query';
import { isTemporary } from '../catalog/built-in.js';
import { digestOf } from '../catalog/ddl/redefine.js';
import type { AnyTable } from '../catalog/ddl/relations/define-column.js';
import type { Applied, CatalogObject } from '../catalog/objects.js';
import { bodiesOf, bodyOf, handlerFor, type Handlers } from '../dialect/ast.js';
import { tokensOf } from '../dialect/parse/tokens.js';
import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import { shownText } from './activity/shown-text.js';
import { NO_PARAMETERS, type Command, type CommandContext, type Outcome } from './commands/command.js';
import { ddlContext } from './commands/ddl.js';
import type { SessionState } from './session-state.js';

/** What a statement does to which table. One without a `name` runs each time. */
interface Step {
  readonly effect: 'created' | keyof Applied;
  readonly name: RangeVar | undefined;
}

/** Each pass sets a table's options anew, so what alters those has to follow each time. */
const SETS_OPTIONS = ['AT_GenericOptions', 'AT_SetRelOptions'];

const STEPS: Handlers<undefined, Step> = {
  CreateStmt: ({ relation, if_not_exists }) => creation(relation, if_not_exists),
  CreateForeignTableStmt: ({ base }) => creation(base?.relation, base?.if_not_exists),
  CreateTableAsStmt: ({ into, if_not_exists }) => creation(into?.rel, if_not_exists),
  AlterTableStmt: ({ relation, cmds }) => {
    const setsOptions = bodiesOf(cmds, 'AlterTableCmd').some(({ subtype = '' }) =>
      SETS_OPTIONS.includes(subtype),
    );
    return { effect: 'built', name: setsOptions ? undefined : relation };
  },
  RenameStmt: ({ relation }) => ({ effect: 'built', name: relation }),
  IndexStmt: ({ relation }) => ({ effect: 'built', name: relation }),
  InsertStmt: ({ relation }) => ({ effect: 'filled', name: relation }),
  UpdateStmt: ({ relation }) => ({ effect: 'filled', name: relation }),
  DeleteStmt: ({ relation }) => ({ effect: 'filled', name: relation }),
  TruncateStmt: ({ relations }) => ({ effect: 'filled', name: bodiesOf(relations, 'RangeVar')[0] }),
};

const SKIPPED: Outcome = { tag: '' };

/**
 * One pass over the init files. What builds and fills a table must not happen twice, so a table that they create keeps a
 * digest of each such statement, and later passes skip those.
 */
export class InitRun {
  /** A file's statements have all run, so a failure now is none of theirs. */
  isCommitting = false;
  /** For each table that the files have created so far, by oid, how many of its digests have been met. */
  private readonly counts = new Map<number, Record<keyof Applied, number>>();

  /** The command, unless an earlier pass has run it. */
  once(command: Command, context: CommandContext): Command {
    const { session, statement } = context;
    const { effect, name } = handlerFor(STEPS, statement.node)?.(undefined) ?? {};
    // OR REPLACE with a query asks for its rows each time.
    if (!effect || !name || (statement.replaces && 'CreateTableAsStmt' in statement.node)) return command;
    return {
      ...command,
      run: async (bound) => {
        await session.beginQuery();
        const run = async (): Promise<Outcome> => command.run(bound);
        if (effect === 'created') return this.create(name, run, context);
        const table = tableIn(session.names.findRelation(name));
        if (!table || !this.counts.has(table.oid)) return run();
        if (this.hasRun(table, effect, statement.text)) return SKIPPED;
        const outcome = await run();
        this.note(table.oid, effect, statement.text, session);
        return outcome;
      },
    };
  }

  private async create(
    name: RangeVar,
    run: () => Promise<Outcome>,
    context: CommandContext,
  ): Promise<Outcome> {
    const { session, statement } = context;
    const find = (): AnyTable | undefined => {
      const { names } = session;
      const table = tableIn(names.catalog.relationIn(names.creationSchema(name).oid, name.relname ?? ''));
      // The first digest of a connector's table is that of its columns, which its CREATE looks after.
      if (table) this.counts.set(table.oid, { built: table.kind === 'foreign' ? 1 : 0, filled: 0 });
      return table;
    };
    const filling = bodyOf(statement.node, 'CreateTableAsStmt');
    // The options may hold a password, which could be tried out against its digest.
    const masked = shownText(statement);

    const old = find();
    if (old?.kind === 'table' && this.hasRun(old, 'built', statement.text)) return SKIPPED;
    if (old?.kind === 'foreign' && filling && this.hasRun(old, 'filled', masked)) {
      const withoutRows = { ...filling, into: { ...filling.into, skipData: true } };
      return context.commandOf({ CreateTableAsStmt: withoutRows }).run(NO_PARAMETERS);
    }
    const outcome = await run();
    const table = find();
    if (table?.kind === 'table') this.note(table.oid, 'built', statement.text, session);
    else if (table && filling) this.note(table.oid, 'filled', masked, session);
    return outcome;
  }

  private hasRun({ oid, name, applied }: AnyTable, list: keyof Applied, sql: string): boolean {
    const digest = applied?.[list]?.[this.counts.get(oid)?.[list] ?? 0];
    if (digest === undefined) return false;
    this.advance(oid, list);
    if (digest === digestOf(wordsOf(sql))) return true;
    throw new SluiceError(
      SqlState.objectNotInPrerequisiteState,
      `table "${name}" was ${list} by another statement at this place, and is not changed to match`,
      {
        hint: 'Restore the statement, and add the change after those for the table. To build it anew at each start, put DROP TABLE IF EXISTS before its CREATE.',
      },
    );
  }

  private note(oid: number, list: keyof Applied, sql: string, session: SessionState): void {
    const table = tableIn(session.names.catalog.find(oid));
    if (!table) return;
    const digests = [...(table.applied?.[list] ?? []), digestOf(wordsOf(sql))];
    ddlContext(session).put({ ...table, applied: { ...table.applied, [list]: digests } });
    this.advance(oid, list);
  }

  private advance(oid: number, list: keyof Applied): void {
    const counts = this.counts.get(oid);
    if (counts) counts[list]++;
  }
}

/** IF NOT EXISTS says by itself what is to happen the next time. */
function creation(name: RangeVar | undefined, ifNotExists: boolean | undefined): Step {
  return { effect: 'created', name: ifNotExists ? undefined : name };
}

function tableIn(object: CatalogObject | undefined): AnyTable | undefined {
  const isTable = object?.kind === 'table' || object?.kind === 'foreign';
  return isTable && !isTemporary(object) ? object : undefined;
}

/** Layout, comments and the letter case of words make no difference. */
function wordsOf(sql: string): string[] {
  return (tokensOf(sql) ?? []).map(({ text, word }) =>
    /^\w+$/.test(text) ? word : text.replaceAll('\r\n', '\n'),
  );
}
