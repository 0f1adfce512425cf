import type { CatalogStore } from '../catalog/catalog-store.js';
import type { Catalog } from '../catalog/catalog.js';
import type { ConnectorRegistry } from '../catalog/connector-registry.js';
import type { CatalogObject, ForeignTable } from '../catalog/objects.js';
import { registrationOf } from '../catalog/sources/registration-of.js';
import { sourceOf } from '../catalog/sources/source-of.js';
import type { Registration } from '../connectors/api/column.js';
import type { LocalFiles } from '../connectors/api/context.js';
import type { Listener } from '../connectors/api/listener.js';

/** By the id of the registration. */
type Tables = Map<string, ForeignTable>;

/**
 * Keeps a listener running for each table that wants one, as its owner. A transaction starts those of its new tables
 * at once, but ends none, since it may yet be rolled back.
 */
export class TableListeners {
  /** A table that wants none has an entry too, so that it is asked only once. */
  private readonly running = new Map<string, Listener | undefined>();
  /** By process id: what open transactions have started, and what each session's last one has left it. */
  private readonly drafted = new Map<number, string[]>();
  private readonly temporary = new Map<number, readonly CatalogObject[]>();
  private followed: Catalog | undefined;
  private phase: 'opened' | 'serving' | 'closed' = 'opened';

  constructor(
    private readonly store: CatalogStore,
    private readonly connectors: ConnectorRegistry,
    private readonly files: LocalFiles,
  ) {}

  find({ id }: Registration): Listener | undefined {
    return this.running.get(id);
  }

  /** Until now only new tables have listened, so that a single command takes nothing from a queue group. */
  async serve(): Promise<void> {
    this.phase = 'serving';
    this.follow();
    await Promise.all([...this.running.values()].flatMap((listener) => listener?.ready ?? []));
  }

  /** After a statement has made `catalog` of the session's `earlier` one. Gives the listeners that this has started. */
  draft(
    processId: number,
    earlier: Catalog,
    catalog: Catalog,
  ): { table: ForeignTable; listener: Listener }[] {
    const known = this.tablesOf(earlier.objects(), earlier);
    const fresh = [...this.tablesOf(catalog.objects(), catalog)].filter(([id]) => !known.has(id));
    this.drafted.set(processId, [...(this.drafted.get(processId) ?? []), ...fresh.map(([id]) => id)]);
    return fresh.flatMap(([id, table]) => {
      const listener = this.start(id, table, catalog);
      return listener ? { table, listener } : [];
    });
  }

  /** After a session's transaction has ended, with the temporary objects that the session still has. */
  settle(processId: number, temporary: readonly CatalogObject[]): void {
    const isSame = temporary.length === (this.temporary.get(processId)?.length ?? 0);
    if (temporary.length > 0) this.temporary.set(processId, temporary);
    else this.temporary.delete(processId);
    if (this.drafted.delete(processId) || !isSame || this.followed !== this.store.latest.catalog)
      this.follow();
  }

  async close(): Promise<void> {
    this.phase = 'closed';
    await Promise.all([...this.running.keys()].map((id) => this.stop(id)));
  }

  private follow(): void {
    const catalog = (this.followed = this.store.latest.catalog);
    const tables = this.tablesOf([...catalog.objects(), ...[...this.temporary.values()].flat()], catalog);
    const drafted = new Set([...this.drafted.values()].flat());
    for (const id of this.running.keys()) if (!tables.has(id) && !drafted.has(id)) void this.stop(id);
    if (this.phase === 'serving') for (const [id, table] of tables) this.start(id, table, catalog);
  }

  private tablesOf(objects: readonly CatalogObject[], catalog: Catalog): Tables {
    const tables = objects
      .filter((object) => object.kind === 'foreign')
      .filter(({ connector }) => this.connectors.find(connector)?.listen !== undefined);
    return new Map(tables.map((table) => [registrationOf(table, catalog).id, table]));
  }

  private start(id: string, registered: ForeignTable, catalog: Catalog): Listener | undefined {
    if (this.running.has(id) || this.phase === 'closed') return this.running.get(id);
    try {
      const { connector, table } = sourceOf(registered, registered.owner, catalog, this.connectors);
      this.running.set(id, connector.listen?.(table, this.files));
    } catch {
      // What is wrong with the table is told to whoever uses it.
    }
    return this.running.get(id);
  }

  private async stop(id: string): Promise<void> {
    const listener = this.running.get(id);
    this.running.delete(id);
    await listener?.close().catch(() => undefined);
  }
}
