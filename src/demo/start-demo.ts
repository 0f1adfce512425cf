import { existsSync } from 'node:fs';
import { mkdir, readFile, realpath, rename, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { quoteText } from '../duckdb-sql/quote.js';
import { LIKELY_READINGS } from '../ryft-server/readings.js';
import { RyftServer } from '../ryft-server/ryft-server.js';
import { crimesXml } from './crimes-xml.js';
import { tipsCsv } from './tips-csv.js';

export interface Demo {
  /** Must be among the server's file roots, in any place. */
  readonly fileRoot: string;
  /** Registers the tables. Run it at every start, since the Ryft server's port changes. */
  readonly setupSql: string;
  /** Statements for the user to try. */
  readonly queries: readonly string[];
  close(): Promise<void>;
}

const SETUP_FILE = new URL('../../sql/demo.sql', import.meta.url);
const DAYS_OF_TIPS = 30;
const DAY_MS = 86_400_000;

const RECENT_TIPS =
  "FROM tips t JOIN crimes c ON c.id = t.crime_id WHERE t._slot_date > now() - interval '4 days'" +
  " AND c.description LIKE '%VEHICLE%'";
const QUERIES = [
  "SELECT Date, Description, Arrest FROM crimes WHERE Description LIKE '%VEHICLE%'" +
    " AND Date > to_date('2015-03-15') AND Arrest = true ORDER BY Date;",
  `EXPLAIN SELECT c.id, c.description, t.channel ${RECENT_TIPS};`,
  `INSERT INTO leads SELECT c.id, c.description, count(*) ${RECENT_TIPS} GROUP BY 1, 2;`,
];

/** Generates what is missing of the demo's data, and serves its Ryft half on a free loopback port. */
export async function startDemo(directory: string): Promise<Demo> {
  const ryftRoot = await madeFolder(directory, 'ryft');
  await madeFolder(ryftRoot, 'leads');
  await writeIfMissing(await madeFolder(ryftRoot, 'crimes'), '2015.pcrime', crimesXml);

  const fileRoot = await madeFolder(directory, 'files');
  const tipsFolder = await madeFolder(fileRoot, 'tips');
  for (const day of lastDays(DAYS_OF_TIPS)) {
    await writeIfMissing(tipsFolder, `tips-${day}.csv.gz`, () => gzipSync(tipsCsv(day)));
  }

  const template = await readFile(SETUP_FILE, 'utf8');
  const server = await RyftServer.listen({
    root: ryftRoot,
    port: 0,
    nodeName: 'demo',
    readings: LIKELY_READINGS,
  });
  const setupSql = template.replace(/:'(ryft_url|tips_path)'/g, (_, name) =>
    quoteText(name === 'ryft_url' ? server.url : path.join(tipsFolder, '*.csv.gz')),
  );
  return { fileRoot, setupSql, queries: QUERIES, close: () => server.close() };
}

/** In UTC, as Sluice reads dates in names. */
function lastDays(count: number): string[] {
  const now = Date.now();
  return Array.from({ length: count }, (_, age) => new Date(now - age * DAY_MS).toISOString().slice(0, 10));
}

async function madeFolder(parent: string, name: string): Promise<string> {
  await mkdir(path.join(parent, name), { recursive: true });
  return realpath(path.join(parent, name));
}

/** Publishes by rename, so that a start that was cut short leaves nothing that passes for whole. */
async function writeIfMissing(folder: string, name: string, content: () => string | Buffer): Promise<void> {
  const file = path.join(folder, name);
  if (existsSync(file)) return;
  await writeFile(`${file}.part`, content());
  await rename(`${file}.part`, file);
}
