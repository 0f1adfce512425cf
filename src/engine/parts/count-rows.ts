import type { Column } from '../../connectors/api/column.js';
import type { Part } from '../../connectors/api/part.js';
import { PartLoader } from './part-loader.js';
import { formatContext, type Workspace } from './workspace.js';

/** Fetches a part of a scan that asked for `columns`, and counts its rows. */
export async function countRows(
  part: Part,
  columns: readonly Column[],
  workspace: Workspace,
): Promise<number> {
  const loader = new PartLoader(columns, workspace);
  await loader.load([part]);
  try {
    const [row] = await formatContext(workspace).query(`SELECT count(*) FROM ${loader.relation()}`);
    return Number(row?.[0]);
  } catch (error) {
    throw (await loader.diagnose()) ?? error;
  }
}
