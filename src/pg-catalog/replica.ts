import { TEMP_SCHEMA } from '../catalog/built-in.js';
import { Catalog } from '../catalog/catalog.js';
import type { ConnectorRegistry } from '../catalog/connector-registry.js';
import { isRelation, nounOf, type CatalogObject } from '../catalog/objects.js';
import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import type { TextRow } from '../types/row-batch.js';
import { describeObject } from './describe-object.js';
import { jsonForPostgres } from './json-for-postgres.js';
import { PostgresThread } from './postgres-thread.js';

/** A transaction locks each relation that it makes, and PostgreSQL has room for only so many locks. */
const OBJECTS_PER_TRANSACTION = 100;
/** PGlite has no background processes to do this. */
const CHANGES_BETWEEN_CLEANUPS = 500;

const OPENING = [
  // PGlite returns to its first user after a transaction only if that user was set by name.
  'SET SESSION AUTHORIZATION sluice',
  // Otherwise the temporary schema would come into being with some client's first temporary table.
  'SELECT sluice_use_oids(16383, 16383); CREATE VIEW pg_temp.first AS SELECT; DROP VIEW pg_temp.first',
];

const CLEANUP = [
  `VACUUM pg_class, pg_attribute, pg_type, pg_depend, pg_constraint, pg_index, pg_attrdef, pg_description, pg_rewrite,
     pg_sequence, pg_namespace, pg_authid`,
  // Anyone can read statistics, so none are taken of names, which may be those of a session's temporary tables.
  `ANALYZE pg_class (oid, relnamespace, relkind, relowner), pg_attribute (attrelid, attnum, atttypid, attisdropped),
     pg_type (oid, typtype, typnamespace), pg_constraint (conrelid, contype, connamespace), pg_index (indrelid),
     pg_attrdef (adrelid), pg_namespace (oid), pg_depend`,
  'CHECKPOINT',
];

/** One PGlite, and the catalog that it shows at present. */
export class Replica {
  readonly thread: PostgresThread;
  private shown: Catalog | undefined;
  private readonly omitted = new Map<number, SluiceError>();
  private changeCount = 0;

  constructor(
    cacheFolders: readonly string[],
    private readonly connectors: ConnectorRegistry,
  ) {
    this.thread = new PostgresThread(cacheFolders);
  }

  /** One for each object that PostgreSQL would not take. */
  get warnings(): SluiceError[] {
    return [...this.omitted.values()];
  }

  async show(catalog: Catalog): Promise<void> {
    if (catalog === this.shown) return;
    try {
      if (!this.shown) await this.open();
      await this.change(this.shown ?? new Catalog(), catalog);
      if (this.changeCount > CHANGES_BETWEEN_CLEANUPS) await this.cleanUp();
      this.shown = catalog;
    } catch (error) {
      // Nobody knows what it shows now.
      await this.thread.end(SluiceError.from(error));
      throw error;
    }
  }

  private async open(): Promise<void> {
    for (const sql of OPENING) await this.maintain(sql);
    for (const { name } of this.connectors.all())
      await this.maintain('SELECT sluice_add_connector($1)', name);
  }

  private async change(from: Catalog, to: Catalog): Promise<void> {
    // What was left out is tried again, since what stood in its way may have gone.
    const held = from.with(new Map([...this.omitted.keys()].map((oid) => [oid, null])));
    this.omitted.clear();
    for (const objects of batchesOf(missingFrom(to, held).reverse())) await this.apply(objects, []);
    for (const objects of batchesOf(missingFrom(held, to))) {
      const reasons = new Map((await this.apply([], objects)).map(([oid, reason]) => [Number(oid), reason]));
      for (const object of objects.filter(({ oid }) => reasons.has(oid))) {
        const message = `${nounOf(object)} "${object.name}" is not shown in the system catalogs`;
        this.omitted.set(
          object.oid,
          new SluiceError(SqlState.warning, message, { detail: `${reasons.get(object.oid)}` }),
        );
      }
    }
  }

  private apply(removed: CatalogObject[], added: CatalogObject[]): Promise<readonly TextRow[]> {
    this.changeCount += removed.length + added.length;
    return this.maintain(
      'SELECT * FROM sluice_apply($1, $2)',
      jsonForPostgres(removed.map(({ oid, kind }) => ({ oid, kind }))),
      jsonForPostgres(added.map((object) => describeObject(object, this.connectors))),
    );
  }

  private async cleanUp(): Promise<void> {
    this.changeCount = 0;
    for (const sql of CLEANUP) await this.maintain(sql);
  }

  private async maintain(sql: string, ...values: string[]): Promise<readonly TextRow[]> {
    return (await this.thread.send({ kind: 'maintain', sql, values })).rows;
  }
}

/** The objects of `source` that `catalog` lacks or has another version of, with relations last. PostgreSQL has no streams. */
function missingFrom(catalog: Catalog, source: Catalog): CatalogObject[] {
  return source
    .objects()
    .filter(
      (object) =>
        catalog.find(object.oid) !== object && object.oid !== TEMP_SCHEMA && object.kind !== 'stream',
    )
    .sort((a, b) => Number(isRelation(a)) - Number(isRelation(b)) || a.oid - b.oid);
}

function* batchesOf(objects: CatalogObject[]): Generator<CatalogObject[]> {
  for (let start = 0; start < objects.length; start += OBJECTS_PER_TRANSACTION)
    yield objects.slice(start, start + OBJECTS_PER_TRANSACTION);
}
