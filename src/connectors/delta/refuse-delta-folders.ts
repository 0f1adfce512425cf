import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { ListRequest, Slot, SlotStore } from '../api/slot-connector.js';
import { formatByName } from '../slots/slot-names.js';
import { LOG_FOLDER } from './table-folder.js';

/**
 * The same store, but its listing fails if it finds Parquet files beside a Delta log. Read as they lie, they would also
 * give the rows that were deleted or never committed. The walk meets the log's folder anyway, so this costs no request.
 */
export function refuseDeltaFolders(store: SlotStore): SlotStore {
  async function* list(request: ListRequest): AsyncGenerator<Slot> {
    const tables = new Set<string>();
    const note = (name: string): void => {
      const place = `/${name}/`.indexOf(`/${LOG_FOLDER}/`);
      if (place >= 0 && !request.wantsFolder(name.slice(0, place + LOG_FOLDER.length)))
        tables.add(name.slice(0, place));
    };
    const wantsFolder = (name: string): boolean => {
      note(name);
      return request.wantsFolder(name);
    };
    const files: string[] = [];
    for await (const slot of store.list({ ...request, wantsFolder })) {
      note(slot.name);
      if (formatByName(slot.name) === 'parquet' && request.wantsSlot(slot.name)) files.push(slot.name);
      yield slot;
    }
    const table = [...tables].find((folder) => files.some((name) => name.startsWith(folder)));
    if (table === undefined) return;
    throw new SluiceError(
      SqlState.wrongObjectType,
      `the folder "${table || '.'}" is a Delta table, as it has a ${LOG_FOLDER}`,
      {
        hint: `Set the option "format" to 'delta'. With 'parquet' its files are read as they lie, deleted rows included.`,
      },
    );
  }
  return new Proxy(store, {
    get(_, name) {
      const member: unknown = name === 'list' ? list : Reflect.get(store, name);
      return typeof member === 'function' ? (member.bind(store) as unknown) : member;
    },
  });
}
