import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readFile, realpath, rm } from 'node:fs/promises';
import { Keyring } from '../catalog/secrets/keyring.js';
import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import { systemReason } from '../errors/system-reason.js';
import { readIfThere, writeWhole } from './whole-files.js';

const LEAST_LENGTH = 32;
const HINT = 'Make one with: openssl rand -base64 32';

/** The keys in the `given` files, and then the data directory's own. That one is made if there is no other. */
export async function openKeyring(given: readonly string[], ownFile: string): Promise<Keyring> {
  const own = (await readIfThere(ownFile))?.trim();
  const [first, ...others] = [
    ...(await Promise.all(given.map(readKey))),
    ...(own === undefined ? [] : [own]),
  ];
  if (first !== undefined) return new Keyring([first, ...others]);
  const made = randomBytes(32).toString('base64');
  await writeWhole(ownFile, `${made}\n`);
  return new Keyring([made]);
}

/** Follows once all secrets are under the first of the `given` keys, if there are any. */
export async function dropOwnKey(given: readonly string[], ownFile: string): Promise<void> {
  if (given.length === 0 || !existsSync(ownFile)) return;
  const [own = '', ...others] = await Promise.all(
    [ownFile, ...given].map((file) => realpath(file).catch(() => file)),
  );
  if (!others.includes(own)) await rm(ownFile);
}

async function readKey(file: string): Promise<string> {
  const text = await readFile(file, 'utf8').catch((error: NodeJS.ErrnoException) => {
    throw new SluiceError(
      SqlState.undefinedFile,
      `could not read the key file ${file}: ${systemReason(error)}`,
      {
        hint: HINT,
      },
    );
  });
  // Bytes that are no text would all become the same character.
  if (text.trim().length >= LEAST_LENGTH && !text.includes('\uFFFD')) return text.trim();
  throw new SluiceError(
    SqlState.invalidParameterValue,
    `the key file ${file} must hold a text of at least ${LEAST_LENGTH} characters`,
    { hint: HINT },
  );
}
