import { createRequire } from 'node:module';
import { Command } from 'commander';
import { describeFailure } from './describe-failure.js';
import { queryCommand } from './query-command.js';
import { ryftServerCommand } from './ryft-server-command.js';
import { serveCommand } from './serve-command.js';

const { version, description } = createRequire(import.meta.url)('../../package.json') as Record<
  'version' | 'description',
  string
>;

try {
  await new Command('sluice')
    .description(description)
    .version(version)
    .addCommand(serveCommand())
    .addCommand(queryCommand())
    .addCommand(ryftServerCommand())
    .parseAsync();
} catch (error) {
  console.error(describeFailure('ERROR', error));
  process.exitCode = 1;
}
