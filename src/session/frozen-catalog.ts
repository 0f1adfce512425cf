import { isDeepStrictEqual } from 'node:util';
import { isTemporary } from '../catalog/built-in.js';
import type { Catalog } from '../catalog/catalog.js';
import { nounOf, type CatalogObject } from '../catalog/objects.js';
import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';

/** Refuses a change that would make one replica differ from the others. Whether a stream runs is each one's own affair. */
export function assertNotFrozen(object: CatalogObject, isRemoved: boolean, catalog: Catalog): void {
  if (isTemporary(object)) return;
  const isPausing =
    object.kind === 'stream' &&
    !isRemoved &&
    isDeepStrictEqual(object, { ...catalog.find(object.oid), isPaused: object.isPaused });
  if (isPausing) return;
  const verb = isRemoved ? 'drop' : catalog.find(object.oid) ? 'change' : 'create';
  throw new SluiceError(
    SqlState.readOnlySqlTransaction,
    `cannot ${verb} ${nounOf(object)} "${object.name}": the catalog is frozen`,
    {
      hint: 'This server runs with --freeze-catalog. Change its init files and restart it, or use a temporary table or view.',
    },
  );
}
