import { mkdtemp, readFile, readdir, rm, truncate, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { INITIAL_OBJECTS, newRole } from '../../src/catalog/built-in.js';
import { Catalog, changesOf } from '../../src/catalog/catalog.js';
import { ConnectorRegistry } from '../../src/catalog/connector-registry.js';
import { SluiceError } from '../../src/errors/sluice-error.js';
import { imageFolders } from '../../src/pg-catalog/image-folders.js';
import { Replica } from '../../src/pg-catalog/replica.js';

/** Enough for several transactions and a cleanup. */
const ROLES = Array.from({ length: 600 }, (_, index) => newRole(20_000 + index, `role_${index}`));

async function countRoles(folders: string[]) {
  const replica = new Replica(folders, new ConnectorRegistry([]));
  try {
    await replica.show(new Catalog().with(changesOf([...INITIAL_OBJECTS, ...ROLES])));
    const sql = "SELECT count(*) FROM pg_roles WHERE rolname LIKE 'role%'";
    return (await replica.thread.send({ kind: 'maintain', sql, values: [] })).rows;
  } finally {
    await replica.thread.end(new SluiceError('57P01', 'the test is over'));
  }
}

test('a damaged image is made again, in the first folder that can be written to', async () => {
  const home = await mkdtemp(join(tmpdir(), 'sluice-image-'));
  onTestFinished(() => rm(home, { recursive: true }));
  const [installed] = imageFolders(home);
  await countRoles([installed!]);
  for (const name of (await readdir(installed!)).filter((name) => name.endsWith('.tar.gz'))) {
    await writeFile(join(home, name), await readFile(join(installed!, name)));
    await truncate(join(home, name), 1000);
  }
  await writeFile(join(home, 'file'), '');

  expect(await countRoles([join(home, 'file', 'folder'), home])).toEqual([['600']]);
  const sizes = await Promise.all(
    (await readdir(home)).map(async (name) => (await readFile(join(home, name))).length),
  );
  expect(sizes.filter((size) => size > 1000)).toHaveLength(1);
});
