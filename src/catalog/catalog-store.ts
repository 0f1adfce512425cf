import { quoteText } from '../duckdb-sql/quote.js';
import type { Connection } from '../engine/connection.js';
import type { Database } from '../engine/database.js';
import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import { FIRST_USER_OID, FIXED_OBJECTS, INITIAL_OBJECTS } from './built-in.js';
import { Catalog, changesOf, type Changes } from './catalog.js';
import { referencesOf } from './dependencies.js';
import { nounOf, type CatalogObject, type SystemView } from './objects.js';
import type { StoredForm } from './secrets/stored-form.js';

const TABLE = 'sluice_catalog';

/** DuckDB takes its snapshot at the first use of the database, not at BEGIN. */
const BEGIN = `BEGIN; SELECT 1 FROM ${TABLE} LIMIT 0`;

/** What a DuckDB transaction sees. */
export interface Snapshot {
  readonly catalog: Catalog;
  /** How many commits had changed anything. */
  readonly tick: number;
}

export interface Commit {
  /** Of the objects that are not temporary. */
  readonly changes: Changes;
  /** The committed versions that the changes were made from. */
  readonly originals: readonly CatalogObject[];
  /** What the DuckDB transaction saw. */
  readonly snapshot: Snapshot;
  /** The tables whose rows were changed. */
  readonly written: ReadonlySet<number>;
  /** The tables whose rows must still be those of the snapshot. */
  readonly unchanged: ReadonlySet<number>;
}

/**
 * The committed catalog. It is kept in the same DuckDB file as the local tables and changed in the same transaction.
 * Nothing is locked: a transaction that has been overtaken fails when it commits.
 */
export class CatalogStore {
  private tick = 0;
  private lastOid: number;
  private readonly lastWrites = new Map<number, number>();
  private queue: Promise<unknown> = Promise.resolve();

  private constructor(
    private catalog: Catalog,
    private readonly form: StoredForm,
  ) {
    this.lastOid = catalog.objects().reduce((last, { oid }) => Math.max(last, oid), FIRST_USER_OID - 1);
  }

  static open(
    database: Database,
    systemViews: readonly SystemView[],
    form: StoredForm,
  ): Promise<CatalogStore> {
    return database.withConnection(async (connection) => {
      await connection.run(
        `CREATE TABLE IF NOT EXISTS ${TABLE} (oid BIGINT NOT NULL, definition VARCHAR NOT NULL)`,
      );
      const rows = await connection.all(`SELECT definition FROM ${TABLE} ORDER BY oid`);
      const stored = rows.map(([definition]) => form.read(definition as string));
      const objects = stored.length > 0 ? stored.map(({ object }) => object) : INITIAL_OBJECTS;
      const unwritten = objects.filter((_, index) => stored[index]?.isOutdated ?? true);
      if (unwritten.length > 0)
        await connection.run(`BEGIN; ${changesSql(changesOf(unwritten), form)}; COMMIT`);
      return new CatalogStore(
        new Catalog().with(changesOf([...FIXED_OBJECTS, ...systemViews, ...objects])),
        form,
      );
    });
  }

  get latest(): Snapshot {
    return { catalog: this.catalog, tick: this.tick };
  }

  newOid(): number {
    return ++this.lastOid;
  }

  begin(connection: Connection): Promise<Snapshot> {
    return this.inTurn(async () => {
      await connection.run(BEGIN);
      return this.latest;
    });
  }

  /** Commits a transaction that changed nothing shared and begins another, if that would see the same snapshot. */
  renew(connection: Connection, snapshot: Snapshot): Promise<boolean> {
    return this.inTurn(async () => {
      if (snapshot.tick !== this.tick) return false;
      await connection.run(`COMMIT; ${BEGIN}`);
      return true;
    });
  }

  /** If it fails, the caller rolls back. */
  commit(connection: Connection, commit: Commit): Promise<void> {
    return this.inTurn(async () => {
      const { changes, written } = commit;
      const next = this.validate(commit);
      if (changes.size > 0) await connection.run(changesSql(changes, this.form));
      await connection.run('COMMIT');
      this.catalog = next;
      this.tick++;
      for (const oid of written) this.lastWrites.set(oid, this.tick);
    });
  }

  /** The catalog as the commit would leave it. Fails if another transaction has got in its way. */
  validate({ snapshot, changes, originals, written, unchanged }: Commit): Catalog {
    for (const original of originals) {
      if (this.catalog.find(original.oid) !== original) throw overtaken(original);
    }
    for (const oid of written) {
      const before = snapshot.catalog.find(oid);
      const now = this.catalog.find(oid);
      if (before?.kind === 'table' && (now?.kind !== 'table' || now.generation !== before.generation))
        throw overtaken(before);
    }
    this.assertUnchanged(unchanged, snapshot.tick);
    const next = this.catalog.with(changes);
    if (changes.size > 0) assertWhole(next, changes);
    return next;
  }

  /** Fails if the rows of one of the tables have changed since the tick. */
  assertUnchanged(tables: ReadonlySet<number>, tick: number): void {
    for (const oid of tables) {
      const table = this.catalog.find(oid);
      if (table && (this.lastWrites.get(oid) ?? 0) > tick) throw overtaken(table);
    }
  }

  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.queue.then(work);
    this.queue = result.catch(() => undefined);
    return result;
  }
}

function assertWhole(catalog: Catalog, changes: Changes): void {
  // Only a removal can leave an object dangling that has not changed itself.
  const changed = [...changes.values()];
  for (const object of changed.every((each) => each !== null) ? changed : catalog.objects()) {
    const dangles = referencesOf(object).some((oid) => !catalog.find(oid));
    if (dangles || (changes.has(object.oid) && catalog.namesake(object))) throw overtaken(object);
  }
}

function overtaken(object: CatalogObject): SluiceError {
  const message = `could not serialize access due to a concurrent change of ${nounOf(object)} "${object.name}"`;
  return new SluiceError(SqlState.serializationFailure, message, { hint: 'Run the transaction again.' });
}

function changesSql(changes: Changes, form: StoredForm): string {
  const removal = `DELETE FROM ${TABLE} WHERE oid IN (${[...changes.keys()].join(', ')})`;
  const rows = [...changes].flatMap(([oid, object]) =>
    object ? `(${oid}, ${quoteText(form.write(object))})` : [],
  );
  return rows.length > 0 ? `${removal}; INSERT INTO ${TABLE} VALUES ${rows.join(', ')}` : removal;
}
