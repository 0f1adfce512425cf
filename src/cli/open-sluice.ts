import type { Command, Option } from 'commander';
import type { Sluice, SluiceOptions } from '../server/sluice.js';
import { readInitFile } from './flag-files.js';
import { byteSize, flag, pathsFlag } from './flags.js';
import { limitsIn, withLimitFlags } from './limit-flags.js';
import { loadPlugins } from './load-plugins.js';

/** The flags that `serve` and `query` share. */
export interface SharedFlags {
  readonly fileRoot?: readonly string[];
  readonly init?: readonly string[];
  readonly plugin?: readonly string[];
  readonly cacheSize?: number;
  readonly memoryLimit?: number;
  readonly keyFile?: readonly string[];
  readonly forgetSecrets?: boolean;
  readonly backupDir?: string;
}

export function dataDirFlag(): Option {
  return flag('--data-dir <dir>', 'where the catalog and local tables are kept').default('.sluice');
}

export function keyFileFlag(): Option {
  return pathsFlag(
    '--key-file <file>',
    'the key for stored secrets, and then earlier ones (default: one in the data directory)',
  );
}

export function pluginFlag(): Option {
  return pathsFlag('--plugin <file>', 'a module whose default export is a connector, or a list of them');
}

export function withSharedFlags(command: Command): Command {
  return withLimitFlags(command)
    .addOption(pathsFlag('--file-root <dir>', 'a folder that SQL may reach (default: the working directory)'))
    .addOption(
      pathsFlag(
        '--init <file>',
        'SQL to apply at every start. A file is one transaction, and its CREATE redefines what exists',
      ),
    )
    .addOption(pluginFlag())
    .addOption(keyFileFlag())
    .option('--forget-secrets', 'drop the stored secrets whose key is lost')
    .addOption(
      flag(
        '--backup-dir <dir>',
        'where CALL sluice.backup writes (default: "backups" in the data directory)',
      ),
    )
    .addOption(
      flag('--cache-size <size>', 'the disk that slots may take between statements (default: 4GB)').argParser(
        byteSize(0),
      ),
    )
    .addOption(
      flag(
        '--memory-limit <size>',
        "the memory that queries may take before they spill to disk (default: 80% of the machine's)",
      ).argParser(byteSize(64 * 2 ** 20)),
    );
}

export async function openSluice(
  dataDirectory: string,
  flags: SharedFlags,
  {
    moreRoots = [],
    hiddenPaths = [],
    log,
    freezeCatalog,
  }: Pick<SluiceOptions, 'log' | 'hiddenPaths' | 'freezeCatalog'> & {
    readonly moreRoots?: readonly string[];
  } = {},
): Promise<Sluice> {
  const { Sluice } = await import('../server/sluice.js');
  const connectors = await loadPlugins(flags.plugin ?? []);
  const { fileRoot = ['.'], cacheSize, memoryLimit } = flags;
  return Sluice.open({
    dataDirectory,
    fileRoots: [...fileRoot, ...moreRoots],
    connectors,
    cacheSize,
    memoryLimit,
    limits: limitsIn(flags),
    log,
    freezeCatalog,
    keyFiles: flags.keyFile,
    forgetSecrets: flags.forgetSecrets,
    backupDirectory: flags.backupDir,
    hiddenPaths: [...(flags.init ?? []), ...hiddenPaths],
  });
}

export async function runInitFiles(
  sluice: Sluice,
  { init = [] }: SharedFlags,
  signal: AbortSignal,
): Promise<void> {
  const scripts = await Promise.all(init.map(async (name) => ({ name, sql: await readInitFile(name) })));
  await sluice.initialize(scripts, signal);
}
