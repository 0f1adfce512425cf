import { gzipSync } from 'node:zlib';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { ServedFolder } from '../ryft-server/served-folder.js';
import { startFtpServer } from '../support/ftp-server.js';
import { manualPage } from '../support/manual.js';
import { startPostgres } from '../support/postgres.js';
import { writeFiles } from '../support/slot-tables.js';
import { startSluice } from '../support/sluice.js';
import { eventually } from '../support/streams.js';
import { startNats } from './nats/servers.js';
import { startFakeGcs } from './stores/servers.js';

type Page = ReturnType<typeof manualPage>;

/** Any other bare name in a table's column "Sluice" is taken for an option. */
const NOT_OPTIONS = ['ryft_search', 'ryft_count', 'query', 'rich_media'];

const index = manualPage('moving/README.md');
const ryft = manualPage('moving/spark-ryft.md');
const nats = manualPage('moving/spark-nats.md');
const generic = manualPage('moving/spark-generic.md');
const setl = manualPage('moving/setl.md');

const transfers = Object.entries(generic.files).filter(([name]) => name.endsWith('.gz'));
const gcs = await startFakeGcs(Object.fromEntries(transfers.map(([name, text]) => [name, gzipSync(text)])));
afterAll(() => gcs.stop());
const sluice = await startSluice({
  env: { GCS_URL: gcs.url, FTP_PASSWORD: 'ftp-secret', DB_PASSWORD: 'any' },
});
afterAll(() => sluice.stop());

/** As `expectShownRows`, but a query is asked again until its rows show, since streams fill some tables. */
async function runExamples(page: Page, shownAddress = '', ownAddress = '') {
  expect(page.scripts.join('')).toContain(shownAddress);
  const script = page.scripts.join('').replaceAll(shownAddress, ownAddress);
  const statements = [...script.matchAll(/(.*?;)(?: +--[^\n]*)?\n((?:--> [^\n]*\n)*)/gs)];
  expect(statements.map(([whole]) => whole).join('')).toBe(script);
  expect(script).toContain('-->');
  for (const [, sql, shown] of statements) {
    const answer = async () => (await sluice.query(sql)).map((row) => `--> ${row.join(' | ')}\n`).join('');
    if (shown && script.includes('CREATE STREAM')) await eventually(answer).toBe(shown);
    else expect(await answer(), sql).toBe(shown);
  }
}

/** The code spans in each row's cell, for all columns with this heading. */
function codeUnder({ text }: Page, heading: string): string[][] {
  return (text.match(/(^\|.*\n)+/gm) ?? []).flatMap((table) => {
    const [headings, , ...rows] = table
      .trimEnd()
      .split('\n')
      .map((line) => line.split(/(?<!\\)\|/).map((cell) => cell.trim().replaceAll('\\|', '|')));
    const column = headings.indexOf(heading);
    if (column < 0) return [];
    return rows.map((cells) => [...cells[column].matchAll(/`(.+?)`/g)].map(([, code]) => code));
  });
}

async function dropStreams() {
  for (const [name] of await sluice.query('SELECT name FROM sluice.streams'))
    await sluice.query(`DROP STREAM ${name}`);
}

test('the index shows what Sluice makes of each expression, and how to get the answer of Spark', async () => {
  const column = (heading: string) => codeUnder(index, heading).flat();
  const answers = async (heading: string) =>
    (await sluice.query(`SELECT ${column(heading).join(', ')}`))[0].map((value) => value ?? 'NULL');
  expect(await answers('Expression')).toEqual(column('Sluice gives'));
  expect(await answers("For Spark's answer, write")).toEqual(column('Spark gives'));
  await runExamples(index);
});

test('the examples for Ryft run', async () => {
  const { server } = await ServedFolder.start(ryft.files);
  await runExamples(ryft, 'http://ryft-a:8765', server.url);
});

test('the examples for NATS run', async () => {
  const broker = await startNats();
  onTestFinished(() => broker.stop());
  onTestFinished(dropStreams);
  await broker.addStream('FREEZERS', ['temp.>']);
  await runExamples(nats, 'nats://127.0.0.1:4222', broker.url);
});

test('the examples for FTP and DoubleClick run', async () => {
  const ftp = await startFtpServer();
  onTestFinished(() => ftp.stop());
  onTestFinished(dropStreams);
  await writeFiles(ftp.root, generic.files);
  await runExamples(generic, "'2121'", `'${ftp.port}'`);
});

test('the examples for SETL run', async () => {
  const postgres = await startPostgres();
  onTestFinished(() => postgres.stop());
  await writeFiles(sluice.fileRoot, setl.files);
  await runExamples(setl, 'port = 5432', `port = ${postgres.port}`);
});

test.each([
  { name: 'Ryft', page: ryft, connectors: 'ryft' },
  { name: 'NATS', page: nats, connectors: 'nats' },
  { name: 'FTP and GCS', page: generic, connectors: 'ftp,ftps,sftp,gcs,doubleclick' },
  { name: 'SETL', page: setl, connectors: 'file,s3,hdfs,postgres,cassandra,dynamodb' },
])('the options in the tables for $name exist, and take the values shown', async ({ page, connectors }) => {
  const known = await sluice.query(
    'SELECT name, max(connector) FROM sluice.options WHERE connector = ANY($1) GROUP BY name',
    [connectors.split(',')],
  );
  const connectorWith = new Map(known.map(([name, connector]) => [name, connector]));
  const named = codeUnder(page, 'Sluice')
    .flat()
    .map((code) => /^([a-z][a-z_]*)(?: = ('.*'|\d+))?$/.exec(code))
    .filter((match) => match !== null)
    .filter(([, name]) => !NOT_OPTIONS.includes(name));
  expect(named.length).toBeGreaterThan(15);
  expect(named.map(([, name]) => name).filter((name) => !connectorWith.has(name))).toEqual([]);

  // A server checks its options' values, and connects to nothing.
  for (const [, name, value] of named.filter(([, , value]) => value)) {
    const option = `"${name}" '${value.replaceAll("'", '')}'`;
    await sluice.query(
      `CREATE SERVER trial FOREIGN DATA WRAPPER ${connectorWith.get(name)} OPTIONS (${option}); DROP SERVER trial`,
    );
  }
});
