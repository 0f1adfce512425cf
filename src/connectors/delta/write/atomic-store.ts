import { randomUUID } from 'node:crypto';
import { Readable } from 'node:stream';
import { unsupported, type SluiceError } from '../../../errors/sluice-error.js';
import { withRetries } from '../../../errors/with-retries.js';
import { inParallel } from '../../api/in-parallel.js';
import type { EncodedFile } from '../../api/table-connector.js';
import { assertWritable } from '../../slots/publish.js';
import { removeOnce } from '../../slots/remove-once.js';
import type { TableFolder } from '../table-folder.js';

export function fileOf(text: string): EncodedFile {
  const bytes = Buffer.from(text);
  return { size: bytes.length, open: () => Readable.from([bytes]) };
}

/** False if the name is taken, which may also be by an earlier attempt whose reply was lost. */
export function putIfAbsent(
  { store, context }: TableFolder,
  name: string,
  content: EncodedFile,
): Promise<boolean> {
  return withRetries(() => store.putIfAbsent?.(name, content) ?? Promise.reject(notAtomic()), context.signal);
}

export async function removeFiles({ store, context }: TableFolder, names: readonly string[]): Promise<void> {
  assertWritable(store);
  await inParallel(names, (name) => removeOnce(store, name, context.signal));
}

/** Some servers with S3's API take a conditional put and ignore its condition, so the store is tried first. */
export async function assertCommitsAtomically(folder: TableFolder): Promise<void> {
  assertWritable(folder.store);
  const trial = await folder.shared('trial', () => ({ isPassed: false }));
  if (trial.isPassed) return;
  // Not in the log's folder, which must not come to be where the write is then refused.
  const name = folder.nameOf(`.${randomUUID()}.tmp`);
  await putIfAbsent(folder, name, fileOf('trial'));
  const isOverwritten = await putIfAbsent(folder, name, fileOf('trial'));
  // The right to add files is enough to write a table.
  await removeFiles(folder, [name]).catch(() => undefined);
  if (isOverwritten) throw notAtomic();
  trial.isPassed = true;
}

function notAtomic(): SluiceError {
  return unsupported(
    'writing a Delta table on a store that cannot commit atomically',
    'The store must be able to create a file only if its name is free. Otherwise two writers could both take one version.',
  );
}
