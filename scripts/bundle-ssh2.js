// Installing ssh2 runs node-gyp, which downloads Node's headers from outside the registry, for add-ons that ssh2 works
// without. No setting of ours can stop that on a user's machine. So the package carries ssh2's JavaScript where the
// compiled code finds it first, and declares ssh2's dependencies as its own.
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';

const FROM = 'node_modules/ssh2';
const TO = 'dist/node_modules/ssh2';

const manifestIn = (folder) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
const { name, version, author, licenses, main, dependencies } = manifestIn(FROM);

for (const [needed, range] of Object.entries(dependencies)) {
  if (manifestIn('.').dependencies[needed] !== range)
    throw new Error(`ssh2 ${version} needs "${needed}": "${range}" among the dependencies in package.json`);
}

if (!existsSync(join(TO, 'package.json')) || manifestIn(TO).version !== version) {
  rmSync(TO, { recursive: true, force: true });
  const isAddOn = (path) => ['binding.gyp', 'build', 'src'].includes(basename(path));
  cpSync(join(FROM, 'lib'), join(TO, 'lib'), { recursive: true, filter: (path) => !isAddOn(path) });
  cpSync(join(FROM, 'LICENSE'), join(TO, 'LICENSE'));
  // It comes last, as it marks the copy as whole.
  writeFileSync(join(TO, 'package.json'), JSON.stringify({ name, version, author, licenses, main }, null, 2));
}
