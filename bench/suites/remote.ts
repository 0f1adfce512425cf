import { once } from 'node:events';
import { mkdir, readdir, rm, utimes } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Client } from 'basic-ftp';
import ssh2 from 'ssh2';
import { startVsftpd } from '../../test/interop/ftp/servers.js';
import { startOpenSsh } from '../../test/interop/stores/servers.js';
import { withClause } from '../../test/support/store-tables.js';
import { delayRelay, ftpDelayRelay } from '../delay-relay.js';
import { race, times, type Finding } from '../measure.js';
import { MIXED_COLUMNS, mixedRows, summaryOf } from '../mixed-rows.js';
import type { Stage, Suite } from '../stage.js';

const [SLOTS, ROWS, ROUND_TRIP_MS] = [200, 5000, 20];

interface Store {
  readonly connector: string;
  readonly root: string;
  readonly options: Record<string, string>;
  /** Copies the folder `logs`, a file at a time over one connection. */
  download(to: string): Promise<void>;
}

export const remote: Suite = async function* (stage) {
  yield* compare(stage, await ftpStore(stage));
  yield* compare(stage, await sftpStore(stage));
};

async function* compare(
  stage: Stage,
  { connector, root, options, download }: Store,
): AsyncGenerator<Finding> {
  const { sluice } = stage;
  for (let slot = 0; slot < SLOTS; slot++)
    await stage.write(mixedRows((slot + 1) * ROWS, slot * ROWS + 1), join(root, `logs/${slot}.csv.gz`));
  const table = `${connector}_logs`;
  await sluice.query(
    `CREATE TABLE ${table} (${MIXED_COLUMNS}) USING ${connector} ${withClause({ ...options, path: 'logs/' })}`,
  );

  // With another time, each file is one that Sluice has never seen.
  let time = Date.parse('2024-01-01') / 1000;
  const renew = async (): Promise<void> => {
    time += 60;
    for (const name of await readdir(join(root, 'logs'))) await utimes(join(root, 'logs', name), time, time);
  };
  const copies = join(sluice.fileRoot, 'copies');
  const query = (): Promise<unknown> => sluice.query(summaryOf(table));
  const peer = {
    before: () => rm(copies, { recursive: true, force: true }).then(() => mkdir(copies)),
    async run() {
      await download(copies);
      return stage.bare(summaryOf(`read_csv('${copies}/*', types = {price: 'numeric(10,2)'})`));
    },
  };
  const [first, theirs] = await race([{ before: renew, run: query }, peer], { runs: 2 });
  const work = `${SLOTS} gzip CSV slots on ${connector.toUpperCase()}, ${ROUND_TRIP_MS} ms away`;
  yield times(`First query over ${work}`, 'One by one, then DuckDB', first, theirs, 0.5);

  const [second] = await race([{ before: () => renew().then(query), run: query }], { runs: 1 });
  yield times('The same query a second time', 'Its first run', second, first, 0.2);
  const [later] = await race([{ before: () => new Promise((done) => setTimeout(done, 2000)), run: query }]);
  yield times('The same query from then on', 'Its first run', later, first, 0.2);
}

async function ftpStore(stage: Stage): Promise<Store> {
  const { root, options } = stage.own(await startVsftpd());
  const { port } = stage.own(await ftpDelayRelay(Number(options.port), ROUND_TRIP_MS));
  async function download(to: string): Promise<void> {
    const client = new Client();
    await client.access({ host: '127.0.0.1', port });
    await client.downloadToDir(to, 'logs');
    client.close();
  }
  return { connector: 'ftp', root, options: { ...options, port: String(port) }, download };
}

async function sftpStore(stage: Stage): Promise<Store> {
  const { root, options } = stage.own(await startOpenSsh({ 'logs/.keep': '' }));
  const { port } = stage.own(await delayRelay(Number(options.port), ROUND_TRIP_MS));
  async function download(to: string): Promise<void> {
    const client = new ssh2.Client();
    client
      .connect({ host: '127.0.0.1', port, username: options.user, privateKey: options.private_key })
      .setNoDelay();
    await once(client, 'ready');
    const sftp = await promisify(client.sftp.bind(client))();
    for (const { filename } of await promisify(sftp.readdir.bind(sftp))('logs'))
      if (filename.endsWith('.gz'))
        await promisify(sftp.fastGet.bind(sftp))(`logs/${filename}`, join(to, filename));
    client.end();
  }
  return { connector: 'sftp', root, options: { ...options, port: String(port) }, download };
}
