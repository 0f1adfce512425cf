import { createRequire } from 'node:module';
import { Command } from 'commander';
import { dataCommands } from './data-commands.js';
import { describeFailure } from './describe-failure.js';
import { queryCommand } from './query-command.js';
import { ryftServerCommand } from './ryft-server-command.js';
import { serveCommand } from './serve-command.js';

const { version, description } = createRequire(import.meta.url)('../../package.json') as Record<
  'version' | 'description',
  string
>;

try {
  const program = new Command('sluice').description(description).version(version);
  program.addHelpText(
    'after',
    `
Examples:
  sluice serve --demo
  sluice query "SELECT * FROM sluice.connectors"`,
  );
  for (const command of [serveCommand(), queryCommand(), ...dataCommands(), ryftServerCommand()])
    program.addCommand(command);
  await program.parseAsync();
} catch (error) {
  console.error(describeFailure('ERROR', error));
  process.exitCode = 1;
}
