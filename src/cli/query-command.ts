import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import type { Sluice } from '../server/sluice.js';
import { flag } from './flags.js';
import { openSluice, runInitFiles, withSharedFlags, type SharedFlags } from './open-sluice.js';
import { FORMATS, resultPrinter, type FormatName } from './result-printer.js';
import { stopSignal } from './stop-signal.js';

interface Flags extends SharedFlags {
  readonly dataDir?: string;
  readonly format: FormatName;
}

/** `sluice query`. */
export function queryCommand(): Command {
  const command = new Command('query')
    .description('run SQL without a server')
    .argument('<sql>', 'one or more statements')
    .addOption(
      flag(
        '--data-dir <dir>',
        'a data directory that no server is using (default: an empty one, removed afterwards)',
      ),
    )
    .addOption(flag('--format <format>', 'how to print rows').choices(Object.keys(FORMATS)).default('table'));
  return withSharedFlags(command).action(query);
}

async function query(sql: string, flags: Flags): Promise<void> {
  const signal = stopSignal();
  const dataDirectory = flags.dataDir ?? (await mkdtemp(join(tmpdir(), 'sluice-')));
  let sluice: Sluice | undefined;
  try {
    sluice = await openSluice(dataDirectory, flags);
    await runInitFiles(sluice, flags, signal);
    await sluice.run(sql, resultPrinter(flags.format, process.stdout), signal);
  } finally {
    await sluice?.close();
    if (!flags.dataDir) await rm(dataDirectory, { recursive: true, force: true });
  }
}
