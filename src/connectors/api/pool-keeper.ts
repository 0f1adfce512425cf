import { unlessAborted } from './unless-aborted.js';

const IDLE_MS = 60_000;

/** How to make something that outlives a statement: a pool of connections, or a client that statements share. */
export interface PoolRecipe<Pool> {
  /** Equal keys share one pool, so it holds the connector's name and all that says where to connect and as whom. */
  readonly key: string;
  /**
   * Other statements may be waiting for it, so it must heed a timeout of its own, not the statement's signal. `unwanted`
   * fires if the pool is closed before it has opened.
   */
  open(unwanted: AbortSignal): Pool | Promise<Pool>;
  close(pool: Pool): void | Promise<void>;
  /** A broken pool is given to no further statement, and is closed once the last has let go of it. */
  isBroken?(pool: Pool): boolean;
  /** How long it stays open while no statement holds it. A minute by default. */
  readonly idleMs?: number;
}

/** A statement, as far as the keeper needs to know it. */
interface PoolHolder {
  readonly signal: AbortSignal;
  onEnd(release: () => void): void;
}

interface Entry {
  readonly recipe: PoolRecipe<unknown>;
  readonly opening: Promise<unknown>;
  readonly unwanted: AbortController;
  opened?: { readonly pool: unknown };
  holders: number;
  idleTimer?: NodeJS.Timeout;
}

/** A server's pools. Connectors reach it through `context.pooled`. */
export class PoolKeeper {
  private readonly offered = new Map<string, Entry>();
  private readonly unclosed = new Set<Entry>();

  async hold<Pool>(recipe: PoolRecipe<Pool>, holder: PoolHolder): Promise<Pool> {
    holder.signal.throwIfAborted();
    const known = this.offered.get(recipe.key);
    if (known?.opened && known.recipe.isBroken?.(known.opened.pool)) this.withdraw(known);
    const entry = this.offered.get(recipe.key) ?? this.open(recipe);
    entry.holders++;
    clearTimeout(entry.idleTimer);
    holder.onEnd(() => this.release(entry));
    return (await unlessAborted(entry.opening, holder.signal)) as Pool;
  }

  async close(): Promise<void> {
    this.offered.clear();
    await Promise.all([...this.unclosed].map((entry) => this.closeEntry(entry)));
  }

  private open(recipe: PoolRecipe<unknown>): Entry {
    const unwanted = new AbortController();
    const opening = Promise.resolve().then(() => recipe.open(unwanted.signal));
    const entry: Entry = { recipe, opening, unwanted, holders: 0 };
    entry.opening.then(
      (pool) => (entry.opened = { pool }),
      () => this.withdraw(entry),
    );
    this.offered.set(recipe.key, entry);
    this.unclosed.add(entry);
    return entry;
  }

  private release(entry: Entry): void {
    if (--entry.holders > 0) return;
    if (this.offered.get(entry.recipe.key) !== entry) void this.closeEntry(entry);
    else entry.idleTimer = setTimeout(() => this.withdraw(entry), entry.recipe.idleMs ?? IDLE_MS).unref();
  }

  private withdraw(entry: Entry): void {
    if (this.offered.get(entry.recipe.key) === entry) this.offered.delete(entry.recipe.key);
    if (entry.holders === 0) void this.closeEntry(entry);
  }

  private async closeEntry(entry: Entry): Promise<void> {
    if (!this.unclosed.delete(entry)) return;
    clearTimeout(entry.idleTimer);
    // Nobody is left to be told of a pool that fails to close.
    const closing = entry.opening.then((pool) => entry.recipe.close(pool)).catch(() => undefined);
    // A source that does not answer must not hold up the server's shutdown.
    if (entry.opened) await closing;
    else entry.unwanted.abort();
  }
}
