import { Command, InvalidArgumentError } from 'commander';
import {
  LENIENT_READINGS,
  LIKELY_READINGS,
  type Readings,
  STRICT_READINGS,
} from '../ryft-server/readings.js';
import type { RyftServerOptions, RyftUser } from '../ryft-server/ryft-server.js';
import { readFlagFile, readTlsFlags } from './flag-files.js';
import { flagMaker, integer } from './flags.js';
import { stopSignal, stopped } from './stop-signal.js';

const flag = flagMaker('SLUICE_RYFT');

interface Flags {
  readonly root: string;
  readonly host: string;
  readonly port: number;
  readonly nodeName?: string;
  readonly user?: string;
  readonly passwordFile?: string;
  readonly usersFile?: string;
  readonly tlsCert?: string;
  readonly tlsKey?: string;
  readonly readings: Readings;
  readonly regexTimeout: number;
}

const SETS_OF_READINGS = new Map([
  ['likely', LIKELY_READINGS],
  ['strict', STRICT_READINGS],
  ['lenient', LENIENT_READINGS],
]);

/** `sluice ryft-server`. Its action lasts until SIGINT or SIGTERM. */
export function ryftServerCommand(): Command {
  return new Command('ryft-server')
    .description("serve Ryft's REST API over a folder, in software")
    .addOption(flag('--root <dir>', 'the folder to serve').makeOptionMandatory())
    .addOption(flag('--host <address>', 'the address to listen on').default('127.0.0.1'))
    .addOption(
      flag('--port <port>', 'the port; 0 picks a free one').default(8765).argParser(integer(0, 65535)),
    )
    .addOption(flag('--node-name <name>', "the name in results (default: the machine's)"))
    .addOption(flag('--user <name>', 'require this login; its password is in SLUICE_RYFT_PASSWORD or a file'))
    .addOption(flag('--password-file <file>', 'a file that holds the password of --user'))
    .addOption(
      flag('--users-file <file>', 'require a login from this JSON list of {username, password, home}'),
    )
    .addOption(flag('--tls-cert <file>', 'serve HTTPS with this PEM certificate'))
    .addOption(flag('--tls-key <file>', 'the PEM key of the certificate'))
    .addOption(
      flag(
        '--readings <list>',
        '"likely", "strict" or "lenient", then any switch=on or switch=off, with commas',
      )
        .default(LIKELY_READINGS, 'likely')
        .argParser(readingsOf),
    )
    .addOption(
      flag('--regex-timeout <seconds>', 'the time a regular expression may spend on one block of 256 KiB')
        .default(10)
        .argParser(integer(1, 86_400)),
    )
    .action(serve);
}

async function serve(flags: Flags): Promise<void> {
  const { RyftServer } = await import('../ryft-server/ryft-server.js');
  const server = await RyftServer.listen(await optionsOf(flags));
  const signal = stopSignal();
  console.log(`Serving ${flags.root} as a Ryft server at ${server.url}`);
  await stopped(signal);
  await server.close();
}

async function optionsOf(flags: Flags): Promise<RyftServerOptions> {
  const { root, host, port, nodeName, readings, regexTimeout } = flags;
  const tls = await readTlsFlags(flags);
  const users = [...(await namedUser(flags)), ...(flags.usersFile ? await usersIn(flags.usersFile) : [])];
  return {
    root,
    host,
    port,
    nodeName,
    users: users.length === 0 ? undefined : users,
    tls,
    readings,
    regexTimeoutMs: regexTimeout * 1000,
  };
}

async function namedUser({ user, passwordFile }: Flags): Promise<RyftUser[]> {
  const password = passwordFile
    ? (await readFlagFile('--password-file', passwordFile)).toString().replace(/^\ufeff|\r?\n$/g, '')
    : process.env.SLUICE_RYFT_PASSWORD;
  if (user && password) return [{ username: user, password }];
  if (user) throw new Error('--user needs a password, in SLUICE_RYFT_PASSWORD or --password-file');
  if (password || passwordFile) throw new Error('a password is given, but no --user');
  return [];
}

async function usersIn(file: string): Promise<RyftUser[]> {
  const text = (await readFlagFile('--users-file', file)).toString();
  let users: unknown;
  try {
    users = JSON.parse(text.trim());
  } catch {
    // The parser's message would quote the file, passwords and all.
    throw new Error(`${file} is not valid JSON`);
  }
  if (Array.isArray(users) && users.length > 0 && users.every(isUser)) return users;
  throw new Error(`${file} must hold a list of users, each with a username, a password and perhaps a home`);
}

function isUser(value: unknown): value is RyftUser {
  const { username, password, home = '/', ...rest } = (value ?? {}) as Record<string, unknown>;
  const texts = [username, password, home];
  return texts.every((text) => typeof text === 'string' && text !== '') && Object.keys(rest).length === 0;
}

function readingsOf(text: string): Readings {
  const switches = Object.keys(LIKELY_READINGS);
  return text.split(',').reduce((readings, item) => {
    const set = SETS_OF_READINGS.get(item.trim());
    const [, name = '', state] = /^(\w+)=(on|off)$/.exec(item.trim()) ?? [];
    if (set !== undefined) return set;
    if (switches.includes(name)) return { ...readings, [name]: state === 'on' };
    throw new InvalidArgumentError(
      `Expected likely, strict, lenient, or one of these with =on or =off: ${switches.join(', ')}.`,
    );
  }, LIKELY_READINGS);
}
