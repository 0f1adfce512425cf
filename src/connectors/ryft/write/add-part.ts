import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { listEntries, readBytes } from '../client/read-files.js';
import type { RyftNode } from '../client/ryft-node.js';
import { splitPath } from '../sources/file-pattern.js';
import { heldDelivery, type Delivery } from './delivery.js';
import type { NodeChanges } from './node-changes.js';

/** A part cannot be deleted or written again. One whose upload was refused stays, filled with NUL bytes. */
type PartState = 'absent' | 'hole' | 'partial' | 'whole';

/** Adds a part to a catalog in use, where it shows at once and for good. */
export function livePart(changes: NodeChanges, catalog: string, name: string): Delivery {
  return heldDelivery((content) => {
    const names = [name];
    changes.onUndo(async ({ node }) => {
      const part = names.at(-1) ?? name;
      const state = await stateOf(node, catalog, part, content);
      if (state === 'whole' || state === 'partial') throw stuck(catalog, part, 'cannot be taken back');
    });
    return addPart(changes, catalog, names, content, changes.options.lifetime);
  });
}

/** Adds a part to a catalog in the stage. */
export function stagedPart(changes: NodeChanges, catalog: string, name: string): Delivery {
  return heldDelivery((content) => addPart(changes, catalog, [name], content, undefined));
}

/** `names` begins with the part's name, and gains another whenever a hole has taken the last. */
function addPart(
  changes: NodeChanges,
  catalog: string,
  names: string[],
  content: Buffer,
  lifetime: number | undefined,
): Promise<void> {
  const { stem, extension } = splitPath(names[0] ?? '');
  const current = (): string => names.at(-1) ?? '';
  return changes.retrying(async (isRetry) => {
    const look = (): Promise<PartState> => stateOf(changes.node, catalog, current(), content);
    let state = isRetry || changes.batch?.isRepeat ? await look() : 'absent';
    for (; state === 'hole'; state = await look()) names.push(`${stem}-${names.length}${extension}`);
    if (state === 'whole') return;
    if (state === 'partial') throw stuck(catalog, current(), 'was written only in part');
    await changes.upload({ catalog, file: current(), lifetime }, content);
  });
}

async function stateOf(node: RyftNode, catalog: string, file: string, content: Buffer): Promise<PartState> {
  const entry = (await listEntries(node, { catalog }))?.find(({ name }) => name === file);
  if (!entry) return 'absent';
  const stored = content.length > 0 ? await readBytes(node, { catalog, file }, 0, content.length) : content;
  if (stored.equals(content)) return 'whole';
  return stored.every((byte) => byte === 0) ? 'hole' : 'partial';
}

function stuck(catalog: string, part: string, problem: string): SluiceError {
  return new SluiceError(SqlState.ioError, `part "${part}" of catalog "${catalog}" ${problem}`);
}
