import { afterAll, expect, test } from 'vitest';
import { allConnectors } from '../../src/server/connectors.js';
import { ServedFolder } from '../ryft-server/served-folder.js';
import { manualPage } from '../support/manual.js';
import { writeFiles } from '../support/slot-tables.js';
import { rowsOf, startSluice } from '../support/sluice.js';

// The pages that need no other program. Each of the rest is run by the test that starts its servers.
const sluice = await startSluice({ env: { RYFT_PASSWORD: 'ryft-secret' } });
afterAll(() => sluice.stop());
await writeFiles(sluice.fileRoot, {
  'sales/march.csv': 'id,amount\n1,9.5\n',
  'incoming/june.csv': 'id\n1\n',
});

test.each(['connectors/file.md', 'formats.md', 'dialect.md', 'security.md', 'catalog.md'])(
  'the examples of %s give the rows that they show',
  async (name) => {
    const page = manualPage(name);
    await writeFiles(sluice.fileRoot, page.files);
    const client = await sluice.connect();
    await page.expectShownRows((sql) => rowsOf(client, sql));
  },
);

test('the examples of the SQL reference give the rows and the notices that they show', async () => {
  const { server } = await ServedFolder.start(
    { '2015.pcrime': manualPage('connectors/ryft.md').files['crimes/2015.pcrime'].split('\n')[0] },
    { users: [{ username: 'ann', password: 'ryft-secret' }] },
  );
  const onLoopback = (text: string) => text.replace('http://127.0.0.1:8765', server.url);
  const client = await sluice.connect();
  const notices: string[] = [];
  client.on('notice', ({ message }) => notices.push(`-- NOTICE:  ${message}`));
  const page = manualPage('sql.md');
  await page.expectShownRows((sql) => rowsOf(client, onLoopback(sql)));
  expect(notices).toEqual(page.text.match(/^-- NOTICE: .*/gm)?.map(onLoopback));
});

test('the SQL reference names each procedure, table function, setting and view that Sluice adds', async () => {
  const { hint } = await sluice.query('CALL sluice.nothing()').catch((error) => error);
  const kinds = [
    hint.match(/sluice\.\w+\(/g),
    allConnectors([]).flatMap(({ functions = [] }) => functions.map(({ name }) => `${name}(`)),
    await sluice.query(`SELECT name || '\`' FROM pg_settings WHERE name LIKE 'sluice.%'`),
    await sluice.query(
      `SELECT table_name || '\`' FROM information_schema.tables WHERE table_schema = 'sluice'`,
    ),
  ].map((names): string[] => names.flat());
  const { text } = manualPage('sql.md');
  for (const names of kinds) {
    expect(names).not.toEqual([]);
    expect(names.filter((name) => !text.includes(`\`${name}`))).toEqual([]);
  }
});
