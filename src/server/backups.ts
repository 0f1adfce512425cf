import { createReadStream, existsSync } from 'node:fs';
import { mkdir, mkdtemp, readdir, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { digest } from '../connectors/api/digest.js';
import type { Database } from '../engine/database.js';
import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import { isDataDirectory, openDataDirectory, STORED } from './data-directory.js';
import { readIfThere, renameDurably, writeWhole } from './whole-files.js';

/** In the format of `sha256sum`. */
const CHECKSUMS = 'SHA256SUMS';

/** Writes a new folder with all that was committed at one moment. It appears only when it is whole. */
export async function writeBackup(
  database: Database,
  dataDirectory: string,
  target: string,
  signal?: AbortSignal,
): Promise<void> {
  if (existsSync(target))
    throw new SluiceError(SqlState.duplicateFile, `the backup ${target} exists already`);
  await mkdir(dirname(target), { recursive: true, mode: 0o700 });
  const partial = await mkdtemp(`${target}.partial-`);
  const scratch = database.spool.folder();
  try {
    const copy = await scratch.newPath();
    await database.copyTo(copy, signal);
    await mkdir(join(partial, 'store'), { mode: 0o700 });
    let sums = '';
    for (const name of [...(await smallFilesOf(dataDirectory)), STORED.database]) {
      const source = name === STORED.database ? copy : join(dataDirectory, name);
      await writeWhole(join(partial, name), createReadStream(source, { signal }));
      sums += `${await digestOf(source)}  ${name}\n`;
    }
    await writeWhole(join(partial, CHECKSUMS), sums);
    await renameDurably(partial, target);
  } finally {
    await Promise.all([scratch.remove(), rm(partial, { recursive: true, force: true })]);
  }
}

/** Fills a data directory that holds no database yet. */
export async function restoreBackup(backup: string, dataDirectory: string): Promise<void> {
  const sums = await readIfThere(join(backup, CHECKSUMS));
  if (sums === undefined || !(await isDataDirectory(backup)))
    throw new SluiceError(SqlState.undefinedFile, `${backup} is not a backup`);
  const listed = Array.from(
    sums.matchAll(/^\w{64} {2}((?:store\/)?\w[^/\\\n]*)$/gm),
    ([, name = '']) => name,
  );
  // The database comes last, so a restore that broke off can be run again.
  const names = [...listed.filter((name) => name !== STORED.database), STORED.database];
  for (const name of names) {
    const digest = await digestOf(join(backup, name)).catch(() => 'missing');
    if (!sums.includes(`${digest}  ${name}\n`))
      throw new SluiceError(SqlState.dataCorrupted, `the backup's file ${name} is damaged or missing`);
  }
  const { databaseFile } = await openDataDirectory(dataDirectory);
  if (existsSync(databaseFile) || existsSync(`${databaseFile}.wal`)) {
    throw new SluiceError(
      SqlState.duplicateFile,
      `the data directory ${dataDirectory} holds a database already`,
      {
        hint: 'Restore into a new directory.',
      },
    );
  }
  for (const name of names) await writeWhole(join(dataDirectory, name), createReadStream(join(backup, name)));
}

/** The stamp, what connectors remember beside it, and the key. */
async function smallFilesOf(dataDirectory: string): Promise<string[]> {
  const entries = await readdir(dataDirectory, { withFileTypes: true });
  const names = entries.filter((entry) => entry.isFile() && entry.name !== CHECKSUMS).map(({ name }) => name);
  return [...names, ...(existsSync(join(dataDirectory, STORED.key)) ? [STORED.key] : [])];
}

function digestOf(path: string): Promise<string> {
  return digest(createReadStream(path));
}
