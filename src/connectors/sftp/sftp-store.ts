import { posix } from 'node:path';
import type { FileEntryWithStats, Stats } from 'ssh2';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { ListRequest, Slot, SlotStore } from '../api/slot-connector.js';
import type { EncodedFile } from '../api/table-connector.js';
import { putByLink } from '../slots/put-by-link.js';
import type { SftpSession } from './sftp-session.js';
import { download, upload } from './transfer.js';

/** A server keeps only so many folders open. */
const FOLDERS_AT_ONCE = 16;

interface Found {
  readonly name: string;
  readonly stats: Stats;
  /** The real paths of the folders on the way here, so that a link to one of them is not followed. */
  readonly above: readonly string[];
}

export class SftpStore implements SlotStore {
  constructor(private readonly session: () => SftpSession) {}

  async *list(request: ListRequest): AsyncGenerator<Slot> {
    // One connection throughout, so that its failure ends the listing instead of opening one for each folder.
    const session = this.session();
    const folders: Found[] = [];
    let found: Found[] = [{ name: request.path, stats: await stat(session, request.path), above: [] }];
    while (found.length + folders.length > 0) {
      for (const entry of found) {
        const { name, stats } = entry;
        // A server may leave out any attribute.
        const { mode, size, mtime } = stats as Partial<Stats>;
        if (mode === undefined)
          throw new SluiceError(SqlState.ioError, `the server does not tell whether "${name}" is a file`);
        if (stats.isFile())
          yield { name, size, modified: mtime === undefined ? undefined : new Date(mtime * 1000) };
        else if (stats.isDirectory() && request.wantsFolder(name)) folders.push(entry);
      }
      const batch = folders.splice(-FOLDERS_AT_ONCE);
      found = (
        await Promise.all(batch.map((folder) => entriesOf(session, folder, request).catch(notMissing)))
      ).flat();
    }
  }

  fetch({ name, size }: Slot): AsyncIterable<Uint8Array> {
    return download(this.session(), name, size);
  }

  async put(name: string, content: EncodedFile): Promise<void> {
    const session = this.session();
    await makeFolder(session, posix.dirname(name));
    await upload(session, name, content, `upload to "${posix.dirname(name)}"`);
  }

  rename(from: string, to: string): Promise<void> {
    return this.session().call(`rename a file to "${to}"`, (sftp, done) => {
      try {
        // SFTP's own rename does not replace a file. This throws at once if the server lacks the extension.
        sftp.ext_openssh_rename(from, to, done);
      } catch {
        sftp.rename(from, to, done);
      }
    });
  }

  /** SFTP's own rename refuses a name that is taken, but a server may look first and rename later. A link is one step. */
  putIfAbsent(name: string, content: EncodedFile): Promise<boolean> {
    return putByLink(this, name, content, async (hidden) => {
      const session = this.session();
      try {
        await session.call(`make a hard link at "${name}"`, (sftp, done) => {
          try {
            sftp.ext_openssh_hardlink(hidden, name, done);
          } catch {
            done(unsupported("an atomic commit on an SFTP server without OpenSSH's hardlink extension"));
          }
        });
        return true;
      } catch (error) {
        // No status stands for a name that is taken.
        if (await stat(session, name).then(Boolean, () => false)) return false;
        throw error;
      }
    });
  }

  remove(name: string): Promise<void> {
    return this.session().call(`remove "${name}"`, (sftp, done) => sftp.unlink(name, done));
  }
}

function stat(session: SftpSession, name: string): Promise<Stats> {
  return session.call(`read "${name || '.'}"`, (sftp, done) => sftp.stat(name || '.', done));
}

async function entriesOf(
  session: SftpSession,
  { name, above }: Found,
  request: ListRequest,
): Promise<Found[]> {
  const path = name || '.';
  const [real, entries] = await Promise.all([
    session.call<string>(`list "${path}"`, (sftp, done) => sftp.realpath(path, done)),
    session.call<FileEntryWithStats[]>(`list "${path}"`, (sftp, done) => sftp.readdir(path, done)),
  ]);
  if (above.includes(real)) return [];
  const found = entries.map(async ({ filename, attrs }): Promise<Found[]> => {
    // A name must never lead out of its folder.
    const own = posix.basename(filename);
    const child = posix.join(name, own);
    if (['', '.', '..'].includes(own) || !(request.wantsSlot(child) || request.wantsFolder(child))) return [];
    const stats = attrs.isFile() || attrs.isDirectory() ? attrs : await stat(session, child);
    return [{ name: child, stats, above: [...above, real] }];
  });
  return (await Promise.all(found)).flat();
}

/** A link that leads nowhere must not pass for a table whose own path is missing, which a write takes for empty. */
function notMissing(error: SluiceError): never {
  throw error.code === SqlState.undefinedFile ? new SluiceError(SqlState.ioError, error.message) : error;
}

async function makeFolder(session: SftpSession, name: string): Promise<void> {
  const exists = (): Promise<boolean> => stat(session, name).then(Boolean, () => false);
  if (name === posix.dirname(name) || (await exists())) return;
  await makeFolder(session, posix.dirname(name));
  await session
    .call(`make the folder "${name}"`, (sftp, done) => sftp.mkdir(name, done))
    .catch(async (error: unknown) => {
      // Another writer may have made it first.
      if (!(await exists())) throw error;
    });
}
