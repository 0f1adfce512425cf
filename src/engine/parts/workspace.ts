import type { FormatContext } from '../../formats/opened-file.js';
import type { Database } from '../database.js';
import type { SpoolFolder } from '../spool.js';

/** Where one statement's parts are fetched to and read. */
export interface Workspace {
  readonly database: Database;
  readonly folder: SpoolFolder;
  readonly signal: AbortSignal;
}

/** Each query gets a connection of its own, so that several files can be opened at once. */
export function formatContext({ database, folder, signal }: Workspace): FormatContext {
  return {
    signal,
    newPath: () => folder.newPath(),
    async query(sql) {
      const connection = await database.connect();
      try {
        return await connection.all(sql, signal);
      } finally {
        connection.close();
      }
    },
  };
}
