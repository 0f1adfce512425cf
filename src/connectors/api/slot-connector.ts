import type { FormatOptions } from '../../formats/format-options.js';
import type { Column } from './column.js';
import type { ConnectorContext } from './context.js';
import type { OptionSchema } from './option-schema.js';
import type { EncodedFile } from './table-connector.js';

/** One file of a store. */
export interface Slot {
  /** The path within the store, with `/` between folders. It is the value of `_slot`. */
  readonly name: string;
  readonly size?: number;
  readonly modified?: Date;
  /** An etag or the like, for a store whose files can change and keep both `size` and `modified`. */
  readonly version?: string;
  /** What the store knows of how the bytes hold rows. The table's options outrank it. */
  readonly format?: Partial<FormatOptions>;
  /** Set where the slot is a file on the server's own disk. */
  readonly localPath?: string;
}

export interface ListRequest {
  /** The table's `path` up to its first wildcard folder: a file, or a folder to walk. Empty for the store's top. */
  readonly path: string;
  /** False for a folder beneath which no slot is wanted, so that it need not be listed. */
  wantsFolder(name: string): boolean;
  /** False for a slot that would be dropped anyway, so that its details need not be asked for. */
  wantsSlot(name: string): boolean;
  /** False when the table takes its dates from names, or the statement reads none. */
  readonly wantsModified: boolean;
  /** Only slots whose names sort after this are wanted, so a store that lists in order may begin there. */
  readonly after?: string;
  /** Only whether `path` can be listed is of interest, so a store that lists in pages may stop after the first. */
  readonly isTrial?: boolean;
}

/** A store, opened for one statement. Its methods may be called concurrently. */
export interface SlotStore {
  /** Must throw if `path` is missing or cannot be listed in full. */
  list(request: ListRequest): AsyncIterable<Slot>;
  /** Must throw, not end, if the bytes are cut short. */
  fetch(slot: Slot): AsyncIterable<Uint8Array>;
  /**
   * A slot is cached under its `version`, or else its `size` and `modified`. A store whose listing cannot be trusted with
   * that gives the slot here, as far as it can vouch for it now.
   */
  inspect?(slot: Slot): Promise<Slot>;

  /**
   * A store that can be written has `put` and `remove`. `put` makes the folders that it needs.
   *
   * With `rename`, files are put under hidden names first. Without it, `put` must make a file appear whole, and only
   * if its name is free or still holds the slot `replaces`; otherwise it throws a `serializationFailure`.
   */
  put?(name: string, content: EncodedFile, replaces?: Slot): Promise<void>;
  rename?(from: string, to: string): Promise<void>;
  remove?(name: string): Promise<void>;
  /**
   * Makes a file appear whole, or gives false if its name is taken. Of several callers at once, wherever they run, only
   * one may succeed. A store that cannot promise that leaves it out, and its Delta tables are then read-only.
   */
  putIfAbsent?(name: string, content: EncodedFile): Promise<boolean>;
}

/**
 * A source of files. Sluice adds the rest: `path` and the format options, pruning, parallel fetches, retries,
 * the `_slot` columns and writes that appear all at once.
 */
export interface SlotConnector<Options = unknown> {
  readonly kind: 'slots';
  /** The word after `USING` and `FOREIGN DATA WRAPPER`. */
  readonly name: string;
  readonly summary: string;
  /** The options that reach the store. */
  readonly options: OptionSchema<Options>;
  /** The columns, if all slots have the same ones. They are then not inferred. */
  readonly columns?: readonly Column[];
  /** No listing ever shows a file that is still being written, so a stream need not wait for one to settle. */
  readonly appearsWhole?: boolean;
  open(options: Options, context: ConnectorContext): SlotStore;
}
