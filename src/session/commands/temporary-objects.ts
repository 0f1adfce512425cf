import { dropObjects } from '../../catalog/ddl/drop.js';
import type { CatalogObject } from '../../catalog/objects.js';
import { storageName } from '../../catalog/storage.js';
import type { SessionState } from '../session-state.js';
import { ddlContext } from './ddl.js';

/** Does what temporary tables asked for with ON COMMIT, and commits. If either fails, it rolls back. */
export function commitTransaction(session: SessionState): Promise<void> {
  return session.commit(async () => {
    const tables = session.draft.temporaryObjects().filter((object) => object.kind === 'table');
    const { written } = session.transaction.engine;
    for (const table of tables.filter(
      ({ onCommit, oid }) => onCommit === 'delete rows' && written.has(oid),
    )) {
      await ddlContext(session).changeStorage(`DELETE FROM ${storageName(table)}`);
    }
    await dropQuietly(
      tables.filter(({ onCommit }) => onCommit === 'drop'),
      session,
    );
  });
}

export async function dropQuietly(objects: readonly CatalogObject[], session: SessionState): Promise<void> {
  if (objects.length > 0)
    await dropObjects(objects, true, Object.assign(ddlContext(session), { notice: () => undefined }));
}
