import { posix } from 'node:path';
import { inFile } from '../../../formats/file-error.js';
import type { Slot } from '../../api/slot-connector.js';
import { damagedTable } from '../damaged-table.js';
import { LOG_FOLDER, type TableFolder } from '../table-folder.js';
import { actionFault } from './action-fault.js';
import { parseActions, pathOf, type Action } from './actions.js';
import { READ_CHECKPOINT } from './checkpoint-schema.js';
import type { Checkpoint } from './log-listing.js';

/** The actions of any kind of checkpoint, with those of its sidecars. */
export async function readCheckpoint(folder: TableFolder, { parts }: Checkpoint): Promise<Action[]> {
  const [first] = parts;
  const actions = first?.name.endsWith('.json')
    ? parseActions(await folder.read(first), first.name)
    : await readParquet(folder, parts);
  // A sidecar's path may be absolute, but the file always lies in this folder.
  const sidecars = actions.flatMap(({ sidecar }) =>
    sidecar ? { name: folder.nameOf(`${LOG_FOLDER}/_sidecars/${posix.basename(pathOf(sidecar))}`) } : [],
  );
  return actions.concat(await readParquet(folder, sidecars));
}

async function readParquet(folder: TableFolder, slots: readonly Slot[]): Promise<Action[]> {
  const parts = slots.map((slot) => folder.partOf(slot, { fields: READ_CHECKPOINT }));
  const actions: Action[] = [];
  for (const [index, frame] of (await folder.context.frames.ofParts(parts, READ_CHECKPOINT)).entries()) {
    try {
      for await (const records of frame.records()) {
        for (const record of records) {
          const fault = actionFault(record);
          if (fault) throw damagedTable(`a row of a checkpoint ${fault}`);
          actions.push(record as Action);
        }
      }
    } catch (error) {
      throw inFile(slots[index]?.name ?? '', error);
    }
  }
  return actions;
}
