import assert from 'node:assert/strict';
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { atByte } from '../proxy/fault.js';
import type { Traffic } from '../proxy/traffic.js';
import { amidRows, type FaultTrial } from './fault-trial.js';
import { eventually, outcomeOf } from './outcome.js';

const QUERY_CANCELED = '57014';
const FIRST_TIMEOUT_MS = 200;
const LAST_TIMEOUT_MS = 12_800;

/** Ends a read that `stall` holds up, and gives the traffic of that read. */
type Ending = (faulty: FaultTrial, stall: () => Traffic, pid: string) => Promise<Traffic>;

const ENDINGS: Readonly<Record<string, Ending>> = {
  async 'a cancel'(faulty, stall, pid) {
    const traffic = stall();
    const read = faulty.read();
    await struck(traffic, read);
    await faulty.trial.query(`SELECT pg_cancel_backend(${pid})`);
    assert.equal((await outcomeOf(read, 'a cancel')).code, QUERY_CANCELED);
    return traffic;
  },

  async 'a timeout'(faulty, stall) {
    // On a busy machine, the time may be up before the read has come to the stall.
    for (let limit = FIRST_TIMEOUT_MS; limit <= LAST_TIMEOUT_MS; limit *= 2) {
      const traffic = stall();
      const sql = `BEGIN; SET LOCAL statement_timeout = ${limit}; ${faulty.trial.selection(faulty.table)}`;
      assert.equal((await outcomeOf(faulty.query(sql), 'a timeout')).code, QUERY_CANCELED);
      await faulty.query('ROLLBACK');
      if (traffic.strikes > 0) return traffic;
    }
    assert.fail('the stall never struck');
  },

  async 'a disconnect'(faulty, stall) {
    const traffic = stall();
    await struck(traffic, faulty.read());
    faulty.drop();
    await faulty.connect();
    return traffic;
  },
};

/** However a client gives up on a stalled read, the statement ends, and its request and its files go. */
export async function freesAbandonedRead(faulty: FaultTrial): Promise<void> {
  const { trial, network, proxy } = faulty;
  const expected = await trial.fillOnce();
  await faulty.connect();
  const aim = atByte(amidRows(await faulty.survey(expected)));
  const spool = (): Promise<string[]> => readdir(join(network.dataDirectory, 'scratch', 'spool'));
  for (const [what, end] of Object.entries(ENDINGS)) {
    const pid = String(await faulty.query('SELECT pg_backend_pid()'));
    const before = await spool();
    const traffic = await end(faulty, () => proxy.arm({ harm: 'stall', aim }), pid);
    await eventually(() => traffic.stalled.size === 0, `after ${what}, the request stays open`);
    const running = `SELECT 1 FROM sluice.activity WHERE pid = ${pid} AND state = 'active'`;
    await eventually(
      async () => (await trial.query(running)).length === 0,
      `after ${what}, the read goes on`,
    );
    await eventually(
      async () => (await spool()).every((name) => before.includes(name)),
      `after ${what}, files stay in the spool`,
    );
    await faulty.readUnharmed(expected, `after ${what}`);
  }
}

function struck(traffic: Traffic, read: Promise<unknown>): Promise<void> {
  // It fails once it is ended, perhaps before anyone waits for it.
  read.catch(() => undefined);
  return eventually(() => traffic.strikes > 0, 'the stall never struck');
}
