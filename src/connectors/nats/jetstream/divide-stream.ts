import { withRetries } from '../../../errors/with-retries.js';
import type { Column } from '../../api/column.js';
import type { ConnectorContext } from '../../api/context.js';
import { evenPieces, type Division, type Piece } from '../../api/division.js';
import { inParallel } from '../../api/in-parallel.js';
import type { Message } from '../client/message.js';
import type { NatsTable } from '../nats-table.js';
import { cover } from '../subjects/patterns.js';
import { readPatterns } from '../subjects/read-patterns.js';
import { firstSequence } from './first-sequence.js';
import { Stream } from './stream.js';

const PIECES_PER_SPLIT = 32;
const MOST_PIECES = 2000;
const MOST_PATTERNS = 8;

/** What a message costs besides its payload. */
const OVERHEAD_BYTES = 64;

export const SEQUENCE: Column = { name: '_seq', type: { kind: 'int8' } };

/** The table's messages may lie thick in one stretch of the stream and be missing from another, so each is sampled. */
export function divideStream(table: NatsTable, count: number, context: ConnectorContext): Promise<Division> {
  const own = readPatterns(table.subjects);
  const patterns = own.length > MOST_PATTERNS ? [cover(own)] : own;
  return withRetries(async () => {
    const stream = await Stream.open(table.options, context);
    const next = async (sequence: number): Promise<Message | undefined> => {
      const found = await Promise.all(patterns.map((pattern) => stream.messageFrom(sequence, pattern)));
      return found.filter((each) => each !== undefined).sort((a, b) => a.sequence - b.sequence)[0];
    };
    const weighed = async ({ from, size: width }: Piece): Promise<Piece> => {
      const end = Number(from) + width;
      const first = await next(Number(from));
      if (!first || first.sequence >= end) return { from, size: 0 };
      const gap = ((await next(first.sequence + 1))?.sequence ?? Infinity) - first.sequence;
      return {
        from,
        size: Math.ceil((end - first.sequence) / gap || 1) * (first.payload.length + OVERHEAD_BYTES),
      };
    };
    const first = (await next(await firstSequence(table, stream)))?.sequence ?? stream.whole.last + 1;
    const most = Math.min(count * PIECES_PER_SPLIT, MOST_PIECES);
    const pieces = await inParallel(evenPieces(BigInt(first), BigInt(stream.whole.last), most), weighed);
    return { column: SEQUENCE.name, pieces: pieces.filter(({ size }) => size > 0) };
  }, context.signal);
}
