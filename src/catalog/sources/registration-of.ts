import { createHash } from 'node:crypto';
import type { Registration } from '../../connectors/api/column.js';
import { PUBLIC } from '../built-in.js';
import type { Catalog } from '../catalog.js';
import type { ForeignTable } from '../objects.js';

/** A new name, a comment or a grant leaves it the same. */
export function registrationOf(table: ForeignTable, catalog: Catalog): Registration {
  const found = table.server === undefined ? undefined : catalog.find(table.server);
  const server = found?.kind === 'server' ? found : undefined;
  const mapping = server?.mappings[table.owner] ?? server?.mappings[PUBLIC];
  const columns = table.columns.map(({ name, field }) => [name, field]);
  const definition = JSON.stringify([table.oid, columns, table.options, server?.options, mapping]);
  return { id: createHash('sha256').update(definition).digest('hex'), time: new Date(table.registered ?? 0) };
}
