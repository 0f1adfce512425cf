import { readFile } from 'node:fs/promises';
import type { LocalFiles } from './context.js';
import { invalidOption } from './invalid-option.js';

/** The text of the file that an option names, such as a key or a certificate. */
export async function readOptionFile(option: string, path: string, files: LocalFiles): Promise<string> {
  return readFile(await files.resolve(path), 'utf8').catch(({ code }: NodeJS.ErrnoException) => {
    throw invalidOption(option, `names a file that cannot be read (${code})`);
  });
}

export async function readCertificates(option: string, path: string, files: LocalFiles): Promise<string> {
  const pem = await readOptionFile(option, path, files);
  if (pem.includes('-----BEGIN CERTIFICATE-----')) return pem;
  throw invalidOption(option, 'names a file that holds no PEM certificate');
}
