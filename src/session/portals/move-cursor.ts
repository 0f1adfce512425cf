import type { FetchStmt } from 'libpg-query';
import type { BatchSpool } from '../../engine/batch-spool.js';
import type { Spool } from '../../engine/spool.js';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { RowBatch } from '../../types/row-batch.js';
import type { Portal } from './portal.js';

/** What the parser, built for 32 bits, makes of ALL. */
const ALL = 2 ** 31 - 1;

/** A run of rows from the cursor's position, backward if negative; or a jump to one row. */
type Move = { readonly run: number } | { readonly jump: number; readonly from: 'start' | 'here' | 'end' };

/** The rows that a FETCH or MOVE passes. */
export async function* moveCursor(
  cursor: Portal,
  statement: FetchStmt,
  spool: Spool,
): AsyncGenerator<RowBatch, void> {
  const move = moveOf(statement);
  const { rows } = await cursor.outcome();
  if (cursor.traits.scroll && rows) return yield* scroll(cursor, await rows.detach(spool), move);
  if ('run' in move && move.run > 0) return yield* cursor.forward(move.run);

  const distance =
    'run' in move || move.from === 'end' ? -1 : move.jump - (move.from === 'start' ? cursor.position : 0);
  if (distance === 0 && cursor.position === 0) return;
  if (distance <= 0) {
    throw new SluiceError(SqlState.objectNotInPrerequisiteState, 'cursor can only scan forward', {
      hint: 'Declare it with SCROLL option to enable backward scan.',
    });
  }
  for await (const skipped of cursor.forward(distance - 1)) void skipped;
  yield* cursor.forward(1);
}

function moveOf({ direction, howMany = 0n }: FetchStmt): Move {
  const count = Number(howMany) >= ALL ? Infinity : Number(howMany);
  if (direction === 'FETCH_ABSOLUTE') return { jump: count, from: count < 0 ? 'end' : 'start' };
  if (direction === 'FETCH_RELATIVE' || count === 0) return { jump: count, from: 'here' };
  return { run: direction === 'FETCH_BACKWARD' ? -count : count };
}

async function* scroll(cursor: Portal, rows: BatchSpool, move: Move): AsyncGenerator<RowBatch, void> {
  const origin =
    'run' in move ? cursor.position : { start: 0, here: cursor.position, end: rows.rowCount + 1 }[move.from];
  const goal = Math.max(0, Math.min(origin + ('run' in move ? move.run : move.jump), rows.rowCount + 1));
  const step = 'run' in move && move.run < 0 ? -1 : 1;
  cursor.position = goal;
  let row = 'run' in move ? origin + step : goal;
  while (row >= 1 && (goal - row) * step >= 0) {
    const batch = await rows.read(row - 1, step > 0 ? goal - row + 1 : 1);
    if (!batch) return;
    row += step * batch.rowCount;
    yield batch;
  }
}
