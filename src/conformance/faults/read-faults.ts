import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import type { TextRow } from '../../types/row-batch.js';
import { assertSameRows } from '../assert-same-rows.js';
import { atByte, atReply, type Aim, type Fault, type Harm } from '../proxy/fault.js';
import type { Traffic } from '../proxy/traffic.js';
import { amidRows, type FaultTrial } from './fault-trial.js';

/** On a busy machine, an impatient table may give up before it has come to the fault. */
const ATTEMPTS = 5;
const LASTING_EVERY = 8;
/** A shorter reply is struck only at its start. */
const SHORT_REPLY = 100;

type NamedFault = Fault & { readonly what: string };

/** Whatever strikes a read, it gives all rows or an error, and the next one gives all rows. */
export async function readSurvives(faulty: FaultTrial, harms: readonly Harm[]): Promise<void> {
  const { trial, network } = faulty;
  const expected = await trial.fillOnce();
  await faulty.connect();
  const usual = await faulty.survey(expected);
  for (const harm of harms) {
    const sql = trial.selection(harm === 'stall' ? faulty.impatientTable : faulty.table);
    const strikes = async ({ what, ...fault }: NamedFault): Promise<boolean> => {
      const { rows, isStruck } = await faulty.under(fault, sql, what);
      if (rows) assertSameRows(rows, expected, what);
      else await faulty.readUnharmed(expected, `after ${what}`);
      return isStruck;
    };
    const chief = chiefFault(harm, usual);
    for (let attempt = 1; !(await strikes(chief)); attempt++)
      assert.ok(attempt < ATTEMPTS, `${chief.what} never struck`);
    if (network.exhaustive) for (const fault of everyFault(harm, usual)) await strikes(fault);
  }
  await faulty.readUnharmed(expected, 'after the faults');
}

/** The source changes while a reply is held back. The read gives the rows from before or after, or an error. */
export async function readSurvivesChange(faulty: FaultTrial): Promise<void> {
  const { trial, network } = faulty;
  const fresh = [...trial.rows];
  await trial.fill(fresh.splice(0, 3));
  await faulty.connect();
  let before = await trial.select(trial.copy);
  const { replies } = await faulty.survey(before);
  // The first reply is a listing, or comes before it. The last but one comes just before the rows, or with them.
  const moments = network.exhaustive ? replies.keys() : new Set([Math.max(0, replies.length - 2)]);
  let changes = 0;
  for (const moment of [...moments].slice(0, fresh.length >> 1)) {
    const what = `a change at reply ${moment}`;
    let change: Promise<void> | undefined;
    const aim: Aim = async (piece) => {
      if (piece.reply < moment) return undefined;
      await (change ??= trial.add(fresh.splice(0, 2))).catch(() => undefined);
      return 0;
    };
    const { rows } = await faulty.under({ harm: 'none', aim }, trial.selection(faulty.table), what);
    if (change) changes++;
    await change;
    const after: readonly TextRow[] = await trial.select(trial.copy);
    if (rows && !isDeepStrictEqual(rows, before)) assertSameRows(rows, after, what);
    await faulty.readUnharmed((before = after), `after ${what}`);
  }
  assert.ok(changes > 0, 'no read came to the change');
}

function chiefFault(harm: Harm, usual: Traffic): NamedFault {
  return typeof harm === 'number'
    ? { harm, aim: atReply(usual.replies.length - 1), what: `${harm} for the last request` }
    : { harm, aim: atByte(amidRows(usual)), what: `a ${harm} amid the rows` };
}

function* everyFault(harm: Harm, { replies }: Traffic): Generator<NamedFault> {
  for (const { index, offset, size } of replies) {
    yield { harm, aim: atReply(index), what: `a ${harm} at reply ${index}` };
    for (const byte of typeof harm === 'number' || size < SHORT_REPLY ? [] : [size >> 1, size - 1])
      yield { harm, aim: atByte(offset + byte), what: `a ${harm} at byte ${byte} of reply ${index}` };
    // A lasting fault uses up all of a connector's retries, which is slow.
    if ((replies.length - 1 - index) % LASTING_EVERY === 0)
      yield { harm, lasts: true, aim: atReply(index), what: `a lasting ${harm} from reply ${index}` };
  }
}
