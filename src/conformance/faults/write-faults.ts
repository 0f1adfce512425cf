import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import type { TextRow } from '../../types/row-batch.js';
import { assertSameRows } from '../assert-same-rows.js';
import { atReply, type Aim, type Fault, type Harm } from '../proxy/fault.js';
import type { FaultTrial } from './fault-trial.js';

const ROWS_PER_WRITE = 8;
/** A lasting fault is slow to try, and matters at a write's end. */
const LASTING_REPLIES = 4;
/** The SQLSTATEs after which a client cannot take it that nothing was written. */
const IN_DOUBT = ['08007', '40003'];

/** The reply is lost that follows the write's taking effect. The rows are there once, or the error is true to what is. */
export async function writeSurvivesLostReply(faulty: FaultTrial): Promise<void> {
  const { trial, network } = faulty;
  const writes = new Writes(faulty);
  await writes.begin();
  // The first write also logs in, and so sends more than those that follow.
  await writes.insertUnharmed();
  const usual = faulty.proxy.arm();
  await writes.insertUnharmed();
  const harms: Harm[] = network.exhaustive ? harmsOf(faulty) : ['reset'];
  for (const harm of harms.filter((each) => each !== 429 && each !== 503)) {
    const before = (await trial.select(trial.copy, 'true', 'id')).length;
    // Looking takes a statement, which is spared until the rows can have been sent.
    const aim: Aim = async ({ beginsReply, sent }) =>
      beginsReply && sent >= usual.sent / 2 && (await trial.select(trial.table, 'true', 'id')).length > before
        ? 0
        : undefined;
    const what = `a ${harm} once the write had taken effect`;
    assert.ok(await writes.insertUnder({ harm, aim }, what), `${what} never struck`);
  }
  if (!network.exhaustive) return;
  for (const harm of harmsOf(faulty)) {
    for (const lasts of [false, true]) {
      for (const index of [...usual.replies.keys()].slice(lasts ? -LASTING_REPLIES : 0)) {
        const what = `a ${lasts ? 'lasting ' : ''}${harm} at reply ${index} of a write`;
        await writes.insertUnder({ harm, lasts, aim: atReply(index) }, what);
      }
    }
  }
}

function harmsOf({ network }: FaultTrial): Harm[] {
  return network.protocol === 'http' ? ['reset', 'cut', 429, 500] : ['reset', 'cut'];
}

/** Inserts new rows through the proxy, and keeps the plain table in step. */
class Writes {
  private lastId = 0;

  constructor(private readonly faulty: FaultTrial) {}

  async begin(): Promise<void> {
    await this.faulty.trial.fill(this.newRows().slice(0, 1));
    await this.faulty.connect();
  }

  async insertUnharmed(): Promise<void> {
    const { trial, table } = this.faulty;
    const rows = this.newRows();
    await this.faulty.query(trial.insertion(table, rows));
    await trial.insert(trial.copy, rows);
  }

  /** Tells whether the fault struck. */
  async insertUnder(fault: Fault, what: string): Promise<boolean> {
    const { trial, table } = this.faulty;
    const rows = this.newRows();
    const before = await trial.select(trial.copy);
    const outcome = await this.faulty.under(fault, trial.insertion(table, rows), what);
    const found = await trial.select(trial.table);
    if (outcome.rows || !isDeepStrictEqual(found, before)) {
      await trial.insert(trial.copy, rows);
      assertSameRows(found, await trial.select(trial.copy), `after ${what}`);
      if (!outcome.rows && !IN_DOUBT.includes(outcome.code))
        assert.fail(`${what}: the rows are written, but the error is ${outcome.code}: ${outcome.message}`);
    }
    return outcome.isStruck;
  }

  private newRows(): TextRow[] {
    return this.faulty.trial.rows
      .slice(0, ROWS_PER_WRITE)
      .map(([, ...values]) => [String(++this.lastId), ...values]);
  }
}
