import { posix } from 'node:path';
import type { Slot } from '../../api/slot-connector.js';
import { LOG_FOLDER, type TableFolder } from '../table-folder.js';

const TABLE_FILE = /\.parquet$|^deletion_vector_.*\.bin$/;
const HIDDEN = /^\.|^_(?!change_data$)[^=]*$/;

/** The files beside the log that a Delta writer may have made. Those of a table within the folder are not among them. */
export async function listTableFiles(folder: TableFolder): Promise<Slot[]> {
  const inner = new Set<string>();
  const isVisible = (name: string): boolean => {
    const steps = folder.relative(name).split('/');
    const depth = steps.indexOf(LOG_FOLDER);
    if (depth > 0) inner.add(`${steps.slice(0, depth).join('/')}/`);
    return !steps.some((step) => HIDDEN.test(step));
  };
  const slots = await folder.list({
    path: folder.path,
    wantsModified: true,
    wantsFolder: isVisible,
    wantsSlot: (name) => isVisible(name) && TABLE_FILE.test(posix.basename(name)),
  });
  return slots.filter(({ name }) => ![...inner].some((table) => folder.relative(name).startsWith(table)));
}
