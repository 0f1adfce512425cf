import assert from 'node:assert/strict';
import { startPostgres } from '../../test/support/postgres.js';
import { ByteCounter } from '../byte-counter.js';
import { race, times } from '../measure.js';
import { mixedRows } from '../mixed-rows.js';
import type { Suite } from '../stage.js';

export const wire: Suite = async function* (stage) {
  const postgres = stage.own(await startPostgres('shared_buffers=512MB'));
  const clients = [await stage.sluice.connect(), await postgres.connect()];
  for (const client of clients) {
    await client.query(`CREATE TABLE mixed AS ${mixedRows(1e6)}`);
    await client.query('VACUUM mixed');
  }
  const counters = clients.map((client) => new ByteCounter(client));
  for (const [form, sql, binary] of [
    ['text', 'SELECT * FROM mixed', false],
    ['binary', 'SELECT * FROM mixed', true],
    ['COPY', 'COPY mixed TO STDOUT', false],
  ] as const) {
    assert.equal(await counters[0].digest(sql, binary), await counters[1].digest(sql, binary));
    const [ours, theirs] = await race(counters.map((counter) => () => counter.count(sql, binary)));
    yield times(`1M rows of 6 columns out, ${form}`, 'PostgreSQL', ours, theirs, 1);
  }
};
