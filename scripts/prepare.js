// Builds for `npm pack` and for an install from a git URL or a folder. npm also runs this after it has installed a
// clone's own dependencies. That needs no build, and after `--omit=dev` has no compiler.
import { execSync } from 'node:child_process';
import { realpathSync } from 'node:fs';

const { npm_command: command, npm_config_global: isGlobal, npm_config_local_prefix: project } = process.env;
const isOwnInstall =
  ['ci', 'install'].includes(command) &&
  isGlobal !== 'true' &&
  project &&
  realpathSync(project) === realpathSync('.');

// To prepare a git URL, npm runs an install in a temporary clone. That inherits `--global`, and so puts a link to the
// clone in the place where the outer install is unpacking.
if (
  process.env._PACOTE_NO_PREPARE_ &&
  isGlobal === 'true' &&
  process.env.npm_config_install_links !== 'true'
) {
  console.error(
    'npm cannot build a git URL for a global install. Run `npm pack URL`, and install that tarball.',
  );
  process.exit(1);
}

// Standard output is left to `npm pack`, which prints the tarball's name there.
if (!isOwnInstall) execSync('npm run --silent build', { stdio: ['ignore', process.stderr, 'inherit'] });
