import { BatchSpool } from '../engine/batch-spool.js';
import type { Spool } from '../engine/spool.js';
import { SluiceError } from '../errors/sluice-error.js';
import { batchOf, sliceBatch, type RowBatch, type TextRow } from '../types/row-batch.js';

/** A statement's result, which is computed as it is read. */
export class Rows {
  private rest: RowBatch | undefined;
  /** The batch after `rest`, if it has been asked for. */
  private ahead: Promise<RowBatch | undefined> | undefined;
  private spooled: BatchSpool | undefined;
  private position = 0;
  private failure: SluiceError | undefined;
  private isReleased = false;

  /** `release` frees what the source needs. It is called once, however the rows end. */
  constructor(
    private readonly source: AsyncIterator<RowBatch> | Iterator<RowBatch>,
    private readonly release?: () => Promise<void>,
  ) {}

  static of(rows: readonly TextRow[]): Rows {
    return new Rows((rows.length > 0 ? [batchOf(rows)] : []).values());
  }

  /** The next `most` rows, or all that are left. */
  async *take(most = Infinity): AsyncGenerator<RowBatch> {
    for (let left = most; left > 0;) {
      if (this.failure) throw this.failure;
      const batch = await (this.spooled ? this.spooled.read(this.position, left) : this.pull(left));
      if (!batch) return;
      if (this.spooled) this.position += batch.rowCount;
      left -= batch.rowCount;
      if (left === Infinity && !this.spooled) this.computeAhead();
      yield batch;
    }
  }

  /** Passes over rows, and says how many. */
  async skip(): Promise<number> {
    let count = 0;
    for await (const batch of this.take()) count += batch.rowCount;
    return count;
  }

  /** Computes all that is left, which frees the source. Gives those rows, to be read in any order. */
  async detach(spool: Spool): Promise<BatchSpool> {
    if (this.spooled) return this.spooled;
    const spooled = (this.spooled = new BatchSpool(spool.folder()));
    await this.failing(async () => {
      for (let batch; (batch = await this.pull(Infinity));) await spooled.append(batch);
    });
    return spooled;
  }

  async close(): Promise<void> {
    this.rest = undefined;
    await this.releaseSource();
    await this.spooled?.remove();
    this.spooled = undefined;
  }

  private async pull(most: number): Promise<RowBatch | undefined> {
    const batch = this.rest ?? (await this.failing(() => this.nextBatch()));
    this.rest = batch && batch.rowCount > most ? sliceBatch(batch, most) : undefined;
    return batch && this.rest ? sliceBatch(batch, 0, most) : batch;
  }

  /** Lets the source work while the last batch is sent. A failure waits for the next `pull`. */
  private computeAhead(): void {
    (this.ahead ??= this.compute()).catch(() => undefined);
  }

  private nextBatch(): Promise<RowBatch | undefined> {
    const next = this.ahead ?? this.compute();
    this.ahead = undefined;
    return next;
  }

  private async compute(): Promise<RowBatch | undefined> {
    if (this.isReleased) return undefined;
    const next = await this.source.next();
    if (!next.done) return next.value;
    await this.releaseSource();
    return undefined;
  }

  /** Rows that have failed once must never seem to end. */
  private async failing<Result>(work: () => Promise<Result>): Promise<Result> {
    try {
      return await work();
    } catch (error) {
      this.failure = SluiceError.from(error);
      await this.releaseSource();
      throw this.failure;
    }
  }

  private async releaseSource(): Promise<void> {
    if (this.isReleased) return;
    this.isReleased = true;
    await this.source.return?.();
    await this.release?.();
  }
}
