import assert from 'node:assert/strict';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { startVsftpd } from '../../test/interop/ftp/servers.js';
import { withClause } from '../../test/support/store-tables.js';
import { files } from '../measure.js';
import type { Suite } from '../stage.js';

const [SLOTS, EACH_DAY] = [10_000, 10];

/** The downloads are counted in the FTP server's own log. */
export const pruning: Suite = async function* (stage) {
  const { sluice } = stage;
  const log = join(stage.own(await startVsftpd()).root, 'log');
  const ftp = stage.own(await startVsftpd('xferlog_enable=YES', `vsftpd_log_file=${log}`));
  for (let slot = 0; slot < SLOTS; slot++) {
    const day = new Date(Date.UTC(2022, 0, 1 + Math.floor(slot / EACH_DAY))).toISOString().slice(0, 10);
    await writeFile(join(ftp.root, `${day}_${slot % EACH_DAY}.csv`), `n\n1\n2\n3\n`);
  }
  const options = withClause({ ...ftp.options, path: '*.csv', date_in_name: 'yyyy-MM-dd' });
  await sluice.query(
    `SET sluice.cache = off; CREATE TABLE days (n int, _slot_date timestamptz) USING ftp ${options}`,
  );

  let before = 0;
  for (const [work, rest, rowCount, most] of [
    ['One day of 10,000 dated slots on FTP', "WHERE _slot_date = '2023-06-01'", 3 * EACH_DAY, EACH_DAY],
    ['`LIMIT 10` over all of them', 'LIMIT 10', 10, 10],
  ] as const) {
    assert.equal((await sluice.query(`SELECT n FROM days ${rest}`)).length, rowCount);
    const all = (await readFile(log, 'utf8')).match(/OK DOWNLOAD/g)?.length ?? 0;
    yield files(work, 'All of them', all - before, SLOTS, most / SLOTS);
    before = all;
  }
};
