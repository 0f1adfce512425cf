import type { BytesPart } from '../../connectors/api/part.js';
import type { FormatContext } from '../../formats/opened-file.js';
import type { Database } from '../database.js';
import type { SpoolFolder } from '../spool.js';

/** Where one statement's parts are fetched to and read. */
export interface Workspace {
  readonly database: Database;
  readonly folder: SpoolFolder;
  readonly signal: AbortSignal;
  readonly cache?: PartCache;
}

/** What outlasts the statement. Paths stay valid for as long as the workspace's folder. `key` is the part's `cacheKey`. */
export interface PartCache {
  /** The path of the part's bytes. `download` is called only if they are neither here nor on their way. */
  bytes(key: string, part: BytesPart, workspace: Workspace, download: () => Promise<string>): Promise<string>;
  /** The path of a Parquet file with the columns of the part's `layout`, if there is one yet. */
  decoded(key: string, part: BytesPart, workspace: Workspace): string | undefined;
}

/** Each query gets a connection of its own, so that several files can be opened at once. */
export function formatContext({ database, folder, signal }: Workspace): FormatContext {
  return {
    signal,
    limits: database.limits,
    newPath: () => folder.newPath(),
    claim: (path, size) => folder.claim(path, size),
    release: (path) => folder.release(path),
    query: (sql) => database.withConnection((connection) => connection.all(sql, signal)),
  };
}
