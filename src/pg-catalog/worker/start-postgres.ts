import { createHash, randomUUID } from 'node:crypto';
import { mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { PGlite } from '@electric-sql/pglite';
import { DATABASE_NAME } from '../../catalog/built-in.js';
import { readScript } from '../../engine/read-script.js';

const SCRIPTS = ['stand-ins.sql', 'objects.sql', 'relations.sql', 'install.sql'];
const CREATION = ['--locale=C', '--wal-segsize=1', '--no-data-checksums'];
const SETTINGS = [
  // A user's temporary table must not take the place of a catalog in the mirror's own SQL.
  'search_path=pg_catalog,pg_temp',
  // Statistics would tell one client what another does.
  'track_activities=off',
  'track_counts=off',
  'shared_buffers=16MB',
  'temp_file_limit=256MB',
  'wal_level=minimal',
  'max_wal_senders=0',
];
const BINARY_UPGRADE_MODE = '-b';
const INITIAL_MEMORY = 128 * 1024 * 1024;

/** Its files are all in memory: the host's are not mounted, and the image is read before any client is served. */
export async function startPostgres(cacheFolders: readonly string[]): Promise<PGlite> {
  const scripts = await Promise.all(SCRIPTS.map((name) => readScript(`mirror/${name}`)));
  const name = `pg-catalog-${await fingerprint(scripts)}.tar.gz`;
  const paths = cacheFolders.map((folder) => join(folder, name));
  for (const path of paths) {
    // An image that is missing or damaged is made again.
    const postgres = await readFile(path)
      .then(startFrom)
      .catch(() => undefined);
    if (postgres) return postgres;
  }
  const image = await prepareImage(scripts);
  for (const path of paths) if (await tryToKeep(image, path)) break;
  return startFrom(image);
}

async function fingerprint(scripts: readonly string[]): Promise<string> {
  const entry = createRequire(import.meta.url).resolve('@electric-sql/pglite');
  const manifest = await readFile(join(dirname(entry), '../package.json'), 'utf8');
  const ingredients = JSON.stringify([manifest, CREATION, scripts]);
  return createHash('sha256').update(ingredients).digest('hex').slice(0, 16);
}

/** A database that is ready to mirror a catalog, and holds nothing of any. */
async function prepareImage(scripts: readonly string[]): Promise<Buffer> {
  const postgres = await PGlite.create({ initDbStartParams: CREATION });
  await postgres.exec('SET search_path = pg_catalog');
  for (const script of scripts) await postgres.exec(script);
  await postgres.exec('VACUUM ANALYZE');
  const image = await postgres.dumpDataDir('gzip', true);
  await postgres.close();
  return Buffer.from(await image.arrayBuffer());
}

function startFrom(image: Buffer): Promise<PGlite> {
  // PGlite would unpack it too, but with a damaged one it ends the thread.
  const archive = gunzipSync(image);
  return PGlite.create({
    loadDataDir: new Blob([archive], { type: 'application/x-tar' }),
    database: DATABASE_NAME,
    initialMemory: INITIAL_MEMORY,
    startParams: [
      ...PGlite.defaultStartParams,
      BINARY_UPGRADE_MODE,
      ...SETTINGS.flatMap((setting) => ['-c', setting]),
    ],
  });
}

/** Other servers may be reading or writing the same file. */
async function tryToKeep(image: Buffer, path: string): Promise<boolean> {
  const draft = `${path}.${randomUUID()}`;
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(draft, image, { mode: 0o644 });
    await rename(draft, path);
    return true;
  } catch {
    await rm(draft, { force: true }).catch(() => undefined);
    return false;
  }
}
