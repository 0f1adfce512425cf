import { randomBytes } from 'node:crypto';
import { isIPv6 } from 'node:net';
import { resolve } from 'node:path';
import { Command } from 'commander';
import type { Demo } from '../demo/start-demo.js';
import { SluiceError } from '../errors/sluice-error.js';
import type { Sluice } from '../server/sluice.js';
import { LOG_LEVELS, type LogLevel } from '../types/log.js';
import { PLAINTEXT_RULES, type PlaintextRule } from '../wire/login/plaintext.js';
import { readTlsFlags } from './flag-files.js';
import { flag, integer, isOn, lengthOfTime } from './flags.js';
import { jsonLog } from './json-log.js';
import { Monitor } from './monitor.js';
import { dataDirFlag, openSluice, runInitFiles, withSharedFlags, type SharedFlags } from './open-sluice.js';
import { stopSignal, stopped } from './stop-signal.js';

const EXIT_GRACE_MS = 5000;

interface Flags extends SharedFlags {
  readonly host: string;
  readonly port: number;
  readonly dataDir: string;
  readonly tlsCert?: string;
  readonly tlsKey?: string;
  readonly plaintext: PlaintextRule;
  readonly httpPort?: number;
  readonly logLevel: LogLevel;
  readonly drainTime: number;
}

/** `sluice serve`. Its action lasts until SIGINT or SIGTERM. */
export function serveCommand(): Command {
  const command = new Command('serve')
    .description('serve the PostgreSQL protocol')
    .addOption(flag('--host <address>', 'the address to listen on').default('127.0.0.1'))
    .addOption(
      flag('--port <port>', 'the port; 0 picks a free one').default(15432).argParser(integer(0, 65535)),
    )
    .addOption(dataDirFlag())
    .addOption(flag('--tls-cert <file>', 'offer TLS with this PEM certificate'))
    .addOption(flag('--tls-key <file>', 'the PEM key of the certificate'))
    .addOption(
      flag('--plaintext <where>', 'from where clients may log in without TLS')
        .choices(PLAINTEXT_RULES)
        .default('loopback'),
    )
    .addOption(
      flag('--http-port <port>', 'serve /health, /ready and /metrics on this port').argParser(
        integer(0, 65535),
      ),
    )
    .addOption(
      flag('--log-level <level>', 'the least grave events to log').choices(LOG_LEVELS).default('warn'),
    )
    .addOption(
      flag('--drain-time <time>', 'how long transactions may go on after SIGTERM')
        .default(25_000, '25s')
        .argParser(lengthOfTime(0)),
    )
    .addOption(flag('--freeze-catalog', 'let clients create, change and drop only temporary objects'))
    .addOption(flag('--demo', 'add generated tables to try things on'))
    .addHelpText(
      'after',
      "\nSLUICE_PASSWORD sets the administrator's password. Without it the first start makes one.",
    );
  return withSharedFlags(command).action(serve);
}

async function serve(flags: Flags, command: Command): Promise<void> {
  const signal = stopSignal();
  const tls = await readTlsFlags(flags);
  const demo = isOn('demo', command) ? await startDemo(flags) : undefined;
  const log = jsonLog(flags.logLevel);
  const logFault = (error: unknown): void =>
    log('error', 'fault', { message: SluiceError.from(error).message, stack: (error as Error).stack });
  process.on('uncaughtExceptionMonitor', logFault);
  const monitor = new Monitor();
  let sluice: Sluice | undefined;
  let drainTime = 0;
  try {
    const httpPort =
      flags.httpPort === undefined ? undefined : await monitor.listen(flags.host, flags.httpPort);
    sluice = monitor.sluice = await openSluice(flags.dataDir, flags, {
      moreRoots: demo && [demo.fileRoot],
      hiddenPaths: flags.tlsKey ? [flags.tlsKey] : [],
      log,
      freezeCatalog: isOn('freezeCatalog', command),
    });
    if (process.env.SLUICE_PASSWORD) await sluice.setPassword(process.env.SLUICE_PASSWORD);
    if (demo) await sluice.run(demo.setupSql);
    await runInitFiles(sluice, flags, signal);
    const port = await sluice.listen({
      host: flags.host,
      port: flags.port,
      tls,
      plaintext: flags.plaintext,
      onError: logFault,
    });

    // It is made last, so that a start that fails cannot leave a password that nobody has seen.
    const madePassword = sluice.hasPassword ? undefined : randomBytes(18).toString('base64url');
    if (madePassword) await sluice.setPassword(madePassword);
    monitor.phase = 'ready';
    log('info', 'ready', { host: flags.host, port, http_port: httpPort });
    console.log(greeting(flags.host, port, madePassword, demo).join('\n'));

    const { failure } = sluice;
    await Promise.race([stopped(signal), stopped(failure)]);
    if (failure.aborted) {
      log('error', 'engine failed', { message: SluiceError.from(failure.reason).message });
      process.exitCode = 1;
    } else if ((signal.reason as Error).cause === 'SIGTERM') drainTime = flags.drainTime;
    log('info', 'stopping', { drain_milliseconds: drainTime });
  } finally {
    monitor.phase = 'stopping';
    await sluice?.close({ drainTime });
    monitor.close();
    await demo?.close();
    // All is stored and closed. Cassandra's driver can leave a timer running after a broken connection, as can a plugin.
    setTimeout(() => process.exit(), EXIT_GRACE_MS).unref();
  }
}

/** Its files lie beside the data directory, since SQL reaches nothing inside that. */
async function startDemo({ dataDir }: Flags): Promise<Demo> {
  const { startDemo } = await import('../demo/start-demo.js');
  return startDemo(`${resolve(dataDir)}-demo`);
}

function greeting(
  host: string,
  port: number,
  madePassword: string | undefined,
  demo: Demo | undefined,
): string[] {
  const url = `postgresql://sluice${madePassword ? `:${madePassword}` : ''}@${isIPv6(host) ? `[${host}]` : host}:${port}/sluice`;
  const password = madePassword
    ? 'That password was made now and is not shown again.'
    : process.env.SLUICE_PASSWORD
      ? 'The password is the one in SLUICE_PASSWORD.'
      : 'The password is as before. To set another, start with SLUICE_PASSWORD.';
  const queries = demo ? ['', 'Try:', ...demo.queries.flatMap((query) => ['', `  ${query}`])] : [];
  return ['Sluice is ready:', '', `  psql ${url}`, '', password, ...queries];
}
