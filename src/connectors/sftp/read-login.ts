import type { ConnectConfig } from 'ssh2';
import type { LocalFiles } from '../api/context.js';
import { invalidOption } from '../api/invalid-option.js';
import { readOptionFile } from '../api/read-option-file.js';
import type { SftpOptions } from './sftp-options.js';

/** A password rules out the key, or a role's own mapping could try the server's key on any user. */
export async function readLogin(options: SftpOptions, files: LocalFiles): Promise<ConnectConfig> {
  const { user: username, password, private_key, private_key_file, passphrase } = options;
  if (password !== undefined) return { username, password, tryKeyboard: true };
  const privateKey =
    private_key ?? (private_key_file && (await readOptionFile('private_key_file', private_key_file, files)));
  if (privateKey === undefined)
    throw invalidOption('password', 'is required, or "private_key" or "private_key_file"');

  const { default: ssh2 } = await import('ssh2');
  const key = ssh2.utils.parseKey(privateKey, passphrase);
  if (!(key instanceof Error) && key.isPrivateKey()) return { username, privateKey, passphrase };
  if (key instanceof Error && /passphrase/i.test(key.message))
    throw invalidOption(
      'passphrase',
      passphrase ? 'does not open the private key' : 'is required for this key',
    );
  throw invalidOption(
    private_key ? 'private_key' : 'private_key_file',
    'holds no private key of a known form',
  );
}
