import type { Registration } from './column.js';
import type { Frames } from './frames.js';
import type { Listener } from './listener.js';
import type { PoolRecipe } from './pool-keeper.js';

export interface ConnectorContext {
  /** Fires when the statement is cancelled or has ended. Stop all remote work then. */
  readonly signal: AbortSignal;
  readonly localFiles: LocalFiles;
  readonly frames: Frames;
  readonly leftovers?: LeftoverNotes;
  /** Registers the closing of something that the statement's calls share, such as a pool of connections. */
  onEnd(release: () => void | Promise<void>): void;
  /**
   * The server's pool of this key, opened if there is none. The statement holds it until it ends. It is closed when it
   * has long been idle, and when the server stops. A failure to open it is not remembered.
   */
  pooled<Pool>(recipe: PoolRecipe<Pool>): Promise<Pool>;
  /** What the connector's `listen` gave for the table. */
  listenerOf(registration: Registration): Listener | undefined;
}

/** What is noted here when the server dies goes to the connector's `removeLeftover` at the next start. */
export interface LeftoverNotes {
  /** Comes before something is made at the source that is of no use unless the write goes through. */
  add(table: Registration, name: string): Promise<void>;
  delete(table: Registration, name: string): Promise<void>;
}

/** The only way to the server's own disk. */
export interface LocalFiles {
  /**
   * The real path of `path`, which is absolute or relative to the first file root and need not exist.
   * Rejects a path outside the roots or inside the data directory, also by way of a link.
   */
  resolve(path: string): Promise<string>;
  /** The path of a file in the data directory, for what a connector must remember. It need not exist. */
  stateFile(name: string): string;
}
