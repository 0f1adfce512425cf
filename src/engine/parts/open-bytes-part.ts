import { stat } from 'node:fs/promises';
import type { BytesPart } from '../../connectors/api/part.js';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { withRetries } from '../../errors/with-retries.js';
import { inFile } from '../../formats/file-error.js';
import { openFile } from '../../formats/open-file.js';
import type { BadRow } from '../../formats/opened-file.js';
import { removeScratchFile, writeScratchFile } from '../../formats/scratch-file.js';
import { unpack } from '../../formats/unpack.js';
import type { EarlierFile } from '../../formats/write-file.js';
import { withoutPath } from './explain-failure.js';
import type { Rejects } from './rejects.js';
import { formatContext, type Workspace } from './workspace.js';

export interface NamedFile extends EarlierFile {
  readonly name: string;
}

/** Fetches a part and opens the files in it: none if it is empty, and several if it is an archive. */
export async function openBytesPart(
  part: BytesPart,
  workspace: Workspace,
  { rejects, cacheKey }: { readonly rejects?: Rejects; readonly cacheKey?: string } = {},
): Promise<{ files: NamedFile[]; bytes: number }> {
  let name = part.name;
  const context = { ...formatContext(workspace), reject: (row: BadRow) => rejects?.add(name, row) };
  try {
    const { path, bytes } = await receive(part, cacheKey, workspace);
    const files: NamedFile[] = [];
    for (const { path: unpacked, entry } of await unpack(path, context)) {
      name = entry === undefined ? part.name : `${part.name}/${entry}`;
      const format = { ...part.format, format: part.formatOf?.(name) ?? part.format.format };
      const file = await openFile(unpacked, format, context, part.layout).catch((error: unknown) => {
        throw withoutPath(error, unpacked, name);
      });
      if (file) files.push({ name, file, rawPath: unpacked });
    }
    return { files, bytes };
  } catch (error) {
    workspace.signal.throwIfAborted();
    throw inFile(name, error);
  }
}

export async function cacheKeyOf(part: BytesPart, { cache }: Workspace): Promise<string | undefined> {
  return cache && part.cacheKey?.();
}

/** `bytes` counts those that came from the source. */
async function receive(
  part: BytesPart,
  key: string | undefined,
  workspace: Workspace,
): Promise<{ path: string; bytes: number }> {
  const { localPath, size } = part;
  // DuckDB would take these characters in a path for wildcards.
  if (localPath !== undefined && !/[*?[\\]/.test(localPath) && workspace.database.mayRead(localPath)) {
    return { path: localPath, bytes: size ?? (await stat(localPath)).size };
  }
  let bytes = 0;
  const download = (): Promise<string> =>
    withRetries(async () => {
      const context = formatContext(workspace);
      const path = await writeScratchFile(part.open(), context, size);
      bytes = (await stat(path)).size;
      if (size === undefined || bytes === size) return path;
      await removeScratchFile(path, context);
      throw new SluiceError(SqlState.ioError, `received ${bytes} bytes where ${size} were listed`, {
        hint: 'The download was cut short, or the file changed while it was read.',
        transient: true,
      });
    }, workspace.signal);
  const { cache } = workspace;
  const path = await (cache && key !== undefined ? cache.bytes(key, part, workspace, download) : download());
  return { path, bytes };
}
