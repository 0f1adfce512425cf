import { mkdir, open, readFile, rename } from 'node:fs/promises';
import { join } from 'node:path';
import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';

/** Raise it, and add a migration, whenever what is stored changes in a way that an older release would misread. */
export const FORMAT_VERSION = 1;

export interface DataDirectory {
  readonly databaseFile: string;
  /** Holds nothing that outlasts the process. */
  readonly scratchDirectory: string;
}

/** Makes the directory if it is missing. Refuses one that this release might not read whole. */
export async function openDataDirectory(path: string): Promise<DataDirectory> {
  await mkdir(path, { recursive: true, mode: 0o700 });
  const stamp = join(path, 'format-version');
  const version = await readFile(stamp, 'utf8').catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'ENOENT') return writeStamp(stamp);
    throw error;
  });
  if (version.trim() !== String(FORMAT_VERSION)) {
    throw new SluiceError(
      SqlState.objectNotInPrerequisiteState,
      `the data directory ${path} has format version "${version.trim()}", and this release reads version ${FORMAT_VERSION}`,
      { hint: 'Use the release of Sluice that wrote it, or a later one.' },
    );
  }
  // The database holds secrets, and the directory may have been made by someone else, open to all.
  const stored = join(path, 'store');
  await mkdir(stored, { recursive: true, mode: 0o700 });
  return { databaseFile: join(stored, 'sluice.duckdb'), scratchDirectory: join(path, 'scratch') };
}

async function writeStamp(stamp: string): Promise<string> {
  const text = `${FORMAT_VERSION}\n`;
  const file = await open(`${stamp}.new`, 'w');
  await file.writeFile(text);
  await file.sync();
  await file.close();
  await rename(`${stamp}.new`, stamp);
  return text;
}
