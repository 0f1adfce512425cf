import { mkdir, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import { systemReason } from '../errors/system-reason.js';
import { readIfThere, writeWhole } from './whole-files.js';

/** Raise it, and add a migration, whenever what is stored changes in a way that an older release would misread. */
const FORMAT_VERSION = 1;

/** The files that hold all that is stored. A backup has the same. */
export const STORED = { stamp: 'format-version', key: 'store/key', database: 'store/sluice.duckdb' } as const;

/** The folders from which a start removes what it finds. */
const EMPTIED = ['scratch', 'uploads'];

interface DataDirectory {
  readonly databaseFile: string;
  /** It is there only if no key is kept elsewhere. */
  readonly keyFile: string;
  /** Holds nothing that outlasts the process. */
  readonly scratchDirectory: string;
}

/** Makes the directory if it is missing. Refuses one that this release might not read whole. */
export async function openDataDirectory(path: string): Promise<DataDirectory> {
  await mkdir(path, { recursive: true, mode: 0o700 }).catch((error: NodeJS.ErrnoException) => {
    const reason = error.code === 'EEXIST' ? 'a file has that name' : systemReason(error);
    throw new SluiceError(SqlState.ioError, `could not make the data directory ${path}: ${reason}`);
  });
  if (!(await isDataDirectory(path))) await stamp(path);
  // The directory may have been made by someone else, open to all.
  await mkdir(join(path, 'store'), { recursive: true, mode: 0o700 });
  return {
    databaseFile: join(path, STORED.database),
    keyFile: join(path, STORED.key),
    scratchDirectory: join(path, 'scratch'),
  };
}

async function stamp(path: string): Promise<void> {
  const taken = (await readdir(path)).find((name) => EMPTIED.includes(name));
  if (taken === undefined) return writeWhole(join(path, STORED.stamp), `${FORMAT_VERSION}\n`);
  throw new SluiceError(
    SqlState.objectNotInPrerequisiteState,
    `${path} is not a data directory, and making it one would remove files from its "${taken}"`,
    { hint: 'Give --data-dir a new or empty folder.' },
  );
}

/** Fails if it is one of another format. */
export async function isDataDirectory(path: string): Promise<boolean> {
  const version = (await readIfThere(join(path, STORED.stamp)))?.trim();
  if (version === undefined || version === String(FORMAT_VERSION)) return version !== undefined;
  throw new SluiceError(
    SqlState.objectNotInPrerequisiteState,
    `the data directory ${path} has format version "${version}", and this release reads version ${FORMAT_VERSION}`,
    { hint: 'Use the release of Sluice that wrote it, or a later one.' },
  );
}
