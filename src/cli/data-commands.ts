import { Command } from 'commander';
import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import type { Sluice } from '../server/sluice.js';
import { rowsOf } from '../types/row-batch.js';
import { dataDirFlag, keyFileFlag, openSluice, pluginFlag, type SharedFlags } from './open-sluice.js';

interface Flags extends SharedFlags {
  readonly dataDir: string;
}

/** `sluice backup`, `restore` and `export`, which work on a data directory that no server is using. */
export function dataCommands(): Command[] {
  const command = (name: string, description: string): Command =>
    new Command(name).description(description).addOption(dataDirFlag());
  const opening = (name: string, description: string): Command =>
    command(name, description).addOption(keyFileFlag()).addOption(pluginFlag());
  return [
    opening('backup', "back up a stopped server; in a running one, CALL sluice.backup('name')")
      .argument('<folder>', 'a folder that does not exist yet')
      .action((folder: string, flags: Flags) => withStored(flags, (sluice) => sluice.backUp(folder))),
    command('restore', 'make a new data directory of a backup')
      .argument('<folder>', 'the backup')
      .action(async (folder: string, { dataDir }: Flags) => {
        const { restoreBackup } = await import('../server/backups.js');
        await restoreBackup(folder, dataDir);
      }),
    opening(
      'export',
      "print a stopped server's definitions as SQL; a running one has them in sluice.definitions",
    ).action((flags: Flags) => withStored(flags, printDefinitions)),
  ];
}

async function withStored(flags: Flags, work: (sluice: Sluice) => Promise<void>): Promise<void> {
  const { isDataDirectory } = await import('../server/data-directory.js');
  if (!(await isDataDirectory(flags.dataDir)))
    throw new SluiceError(SqlState.undefinedFile, `${flags.dataDir} is not a data directory`);
  const sluice = await openSluice(flags.dataDir, flags);
  await work(sluice).finally(() => sluice.close());
}

function printDefinitions(sluice: Sluice): Promise<void> {
  return sluice.run('SELECT sql FROM sluice.definitions ORDER BY position', {
    rows: (batch) => rowsOf(batch).forEach(([sql]) => console.log(sql)),
  });
}
