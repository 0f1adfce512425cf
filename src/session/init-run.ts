import { createHash } from 'node:crypto';
import type { RangeVar } from 'libpg-query';
import { isTemporary } from '../catalog/built-in.js';
import type { AnyTable } from '../catalog/ddl/relations/define-column.js';
import type { CatalogObject } from '../catalog/objects.js';
import { bodiesOf, bodyOf, handlerFor, type Handlers } from '../dialect/ast.js';
import type { Statement } from '../dialect/parse/parse-statements.js';
import { tokensOf } from '../dialect/parse/tokens.js';
import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import { shownText } from './activity/shown-text.js';
import { NO_PARAMETERS, type Command, type CommandContext, type Outcome } from './commands/command.js';
import { ddlContext } from './commands/ddl.js';
import type { SessionState } from './session-state.js';

/** What a statement does to which table. */
interface Step {
  readonly effect: 'create' | 'alter' | 'write';
  readonly name: RangeVar | undefined;
}

const STEPS: Handlers<undefined, Step> = {
  CreateStmt: ({ relation, if_not_exists }) => creation(relation, if_not_exists),
  CreateForeignTableStmt: ({ base }) => creation(base?.relation, base?.if_not_exists),
  CreateTableAsStmt: ({ into, if_not_exists }) => creation(into?.rel, if_not_exists),
  AlterTableStmt: ({ relation }) => ({ effect: 'alter', name: relation }),
  RenameStmt: ({ relation }) => ({ effect: 'alter', name: relation }),
  IndexStmt: ({ relation }) => ({ effect: 'alter', name: relation }),
  InsertStmt: ({ relation }) => ({ effect: 'write', name: relation }),
  UpdateStmt: ({ relation }) => ({ effect: 'write', name: relation }),
  DeleteStmt: ({ relation }) => ({ effect: 'write', name: relation }),
  TruncateStmt: ({ relations }) => ({ effect: 'write', name: bodiesOf(relations, 'RangeVar')[0] }),
};

const SKIPPED: Outcome = { tag: '' };

/**
 * One pass over the init files. What builds and fills a table must not happen twice, so a table that they create keeps a
 * digest of each such statement, and later passes skip those.
 */
export class InitRun {
  /** For each table that the files have created so far, by oid, how many of its statements have been met. */
  private readonly counts = new Map<number, number>();

  /** The command, unless an earlier pass has run it. */
  once(command: Command, context: CommandContext): Command {
    const { session, statement } = context;
    const { effect, name } = handlerFor(STEPS, statement.node)?.(undefined) ?? {};
    if (!name || statement.replaces) return command;
    return {
      ...command,
      run: async (bound) => {
        await session.beginQuery();
        const run = async (): Promise<Outcome> => command.run(bound);
        if (effect === 'create') return this.create(name, run, context);
        const table = tableIn(session.names.findRelation(name));
        // The CREATE of a connector's table has just undone what earlier passes altered.
        if (!table || !this.counts.has(table.oid) || (effect === 'alter' && table.kind === 'foreign'))
          return run();
        const digest = digestOf(statement.text);
        if (this.hasRun(table, digest)) return SKIPPED;
        const outcome = await run();
        this.note(table.oid, digest, session);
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
      return tableIn(names.catalog.relationIn(names.creationSchema(name).oid, name.relname ?? ''));
    };
    const old = find();
    const filling = bodyOf(statement.node, 'CreateTableAsStmt');
    if (old) this.counts.set(old.oid, 0);
    if (old && (old.kind === 'table' || filling) && this.hasRun(old, creationDigest(old, statement))) {
      if (old.kind === 'table') return SKIPPED;
      return context
        .commandOf({ CreateTableAsStmt: { ...filling, into: { ...filling?.into, skipData: true } } })
        .run(NO_PARAMETERS);
    }
    const outcome = await run();
    const table = find();
    if (!table) return outcome;
    this.counts.set(table.oid, 0);
    if (table.kind === 'table' || filling) this.note(table.oid, creationDigest(table, statement), session);
    return outcome;
  }

  private hasRun({ oid, name, applied = [] }: AnyTable, digest: string): boolean {
    const count = this.counts.get(oid) ?? 0;
    if (count >= applied.length) return false;
    this.counts.set(oid, count + 1);
    if (applied[count] === digest) return true;
    throw new SluiceError(
      SqlState.objectNotInPrerequisiteState,
      `table "${name}" was built by another statement at this place, and is not changed to match`,
      {
        hint: 'Restore the statement, and add the change after those for the table. To build it anew at each start, put DROP TABLE IF EXISTS before its CREATE.',
      },
    );
  }

  private note(oid: number, digest: string, session: SessionState): void {
    const table = tableIn(session.names.catalog.find(oid));
    if (!table) return;
    const applied = [...(table.applied ?? []), digest];
    ddlContext(session).put({ ...table, applied });
    this.counts.set(oid, applied.length);
  }
}

/** IF NOT EXISTS says by itself what is to happen the next time. */
function creation(name: RangeVar | undefined, ifNotExists: boolean | undefined): Step {
  return { effect: 'create', name: ifNotExists ? undefined : name };
}

function tableIn(relation: CatalogObject | undefined): AnyTable | undefined {
  const isTable = relation?.kind === 'table' || relation?.kind === 'foreign';
  return isTable && !isTemporary(relation) ? relation : undefined;
}

/** A digest of a password could be tried out. */
function creationDigest({ kind }: AnyTable, statement: Statement): string {
  return digestOf(kind === 'foreign' ? shownText(statement) : statement.text);
}

/** Layout, comments and the letter case of words make no difference. */
function digestOf(sql: string): string {
  const words = (tokensOf(sql) ?? []).map(({ text, word }) =>
    /^\w+$/.test(text) ? word : text.replaceAll('\r\n', '\n'),
  );
  return createHash('sha256').update(JSON.stringify(words)).digest('base64url').slice(0, 22);
}
