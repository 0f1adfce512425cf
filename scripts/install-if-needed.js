// Lets `npm start` and `npm test` work in a fresh clone, and after a pull that changed the dependencies.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const versionsIn = (lockFile) =>
  existsSync(lockFile) ? JSON.parse(readFileSync(lockFile, 'utf8')).packages : {};

const installed = versionsIn('node_modules/.package-lock.json');
const isCurrent = Object.entries(versionsIn('package-lock.json')).every(
  ([path, { version, optional }]) => path === '' || optional || installed[path]?.version === version,
);
// npm hands the flags of an outer command down, such as those of `install --global` and `pack --dry-run`.
const flags = '--include=dev --ignore-scripts --global=false --location=project --dry-run=false';
if (!isCurrent) {
  // `npm start` has npm keep quiet, and would seem to hang.
  console.error('Installing the dependencies and building. This takes a minute or so.');
  execSync(`npm ci ${flags}`, { stdio: 'inherit' });
}
