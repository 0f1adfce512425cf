import { TEMP_SCHEMA } from '../catalog/built-in.js';
import { Catalog } from '../catalog/catalog.js';
import type { ConnectorRegistry } from '../catalog/connector-registry.js';
import { isRelation, type CatalogObject } from '../catalog/objects.js';
import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import type { TextRow } from '../types/row-batch.js';
import { describeObject } from './describe-object.js';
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

  /** One for each relation that PostgreSQL would not take. */
  get warnings(): SluiceError[] {
    return [...this.omitted.values()];
  }

  async show(catalog: Catalog): Promise<void> {
    if (catalog === this.shown) return;
    try {
      if (!this.shown) await this.open();
      await this.change(this.shown ?? new Catalog(), catalog);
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
    for (const objects of batchesOf(missingFrom(to, from).reverse())) {
      await this.apply(objects, []);
      for (const { oid } of objects) this.omitted.delete(oid);
    }
    for (const objects of batchesOf(missingFrom(from, to))) {
      for (const [oid, reason] of await this.apply([], objects)) {
        const message = `relation "${to.find(Number(oid))?.name}" is not shown in the system catalogs: ${reason}`;
        this.omitted.set(Number(oid), new SluiceError(SqlState.warning, message));
      }
    }
  }

  private async apply(removed: CatalogObject[], added: CatalogObject[]): Promise<readonly TextRow[]> {
    this.changeCount += removed.length + added.length;
    if (this.changeCount > CHANGES_BETWEEN_CLEANUPS) {
      this.changeCount = 0;
      for (const sql of CLEANUP) await this.maintain(sql);
    }
    return this.maintain(
      'SELECT * FROM sluice_apply($1, $2)',
      JSON.stringify(removed.map(({ oid, kind }) => ({ oid, kind }))),
      JSON.stringify(added.map((object) => describeObject(object, this.connectors))),
    );
  }

  private async maintain(sql: string, ...values: string[]): Promise<readonly TextRow[]> {
    return (await this.thread.send({ kind: 'maintain', sql, values })).rows;
  }
}

const CLEANUP = [
  'VACUUM ANALYZE pg_class, pg_attribute, pg_type, pg_depend, pg_constraint, pg_index, pg_attrdef, pg_description, ' +
    'pg_rewrite, pg_sequence, pg_namespace, pg_authid',
  'CHECKPOINT',
];

/** The objects of `source` that `catalog` lacks or has another version of, with relations last. */
function missingFrom(catalog: Catalog, source: Catalog): CatalogObject[] {
  return source
    .objects()
    .filter((object) => catalog.find(object.oid) !== object && object.oid !== TEMP_SCHEMA)
    .sort((a, b) => Number(isRelation(a)) - Number(isRelation(b)) || a.oid - b.oid);
}

function* batchesOf(objects: CatalogObject[]): Generator<CatalogObject[]> {
  for (let start = 0; start < objects.length; start += OBJECTS_PER_TRANSACTION)
    yield objects.slice(start, start + OBJECTS_PER_TRANSACTION);
}
