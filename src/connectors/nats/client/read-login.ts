import type { ConnectionOptions as DriverOptions } from '@nats-io/transport-node';
import type { LocalFiles } from '../../api/context.js';
import { invalidOption } from '../../api/invalid-option.js';
import { readOptionFile } from '../../api/read-option-file.js';
import type { ConnectionOptions } from '../nats-options.js';

const LOGINS = ['user', 'token', 'nkey', 'credentials', 'credentials_file'] as const;

export async function readLogin(options: ConnectionOptions, files: LocalFiles): Promise<DriverOptions> {
  const [login, another] = LOGINS.filter((name) => options[name] !== undefined);
  if (another) throw invalidOption(another, `cannot go with "${login}"`);
  if (options.password !== undefined && login !== 'user') throw invalidOption('password', 'needs "user"');
  if (!login || login === 'user' || login === 'token')
    return { user: options.user, pass: options.password, token: options.token };

  const { credsAuthenticator, nkeyAuthenticator } = await import('@nats-io/transport-node');
  const value = options[login] ?? '';
  const text = login === 'credentials_file' ? await readOptionFile(login, value, files) : value;
  try {
    const authenticator =
      login === 'nkey'
        ? nkeyAuthenticator(Buffer.from(text.trim()))
        : credsAuthenticator(Buffer.from(`${text}\n`));
    // The driver would find a fault only in the middle of the handshake, and might quote the secret.
    authenticator('trial');
    return { authenticator };
  } catch {
    throw invalidOption(login, login === 'nkey' ? 'is no NKey seed' : 'holds no JWT with its NKey seed');
  }
}
