import type { RowBatch } from '../../types/row-batch.js';
import type { Outcome, Prepared } from '../commands/command.js';
import type { Field } from '../contract.js';

interface PortalTraits {
  readonly binary?: boolean;
  readonly hold?: boolean;
  readonly scroll?: boolean;
}

/** A statement with values for its parameters. It runs when its outcome is first asked for. */
export class Portal {
  /** The number of the row that was read last: 0 before the first, and one more than the last after it. */
  position = 0;
  private isPastEnd = false;
  private started: Promise<Outcome> | undefined;
  private finished: Outcome | undefined;

  constructor(
    readonly prepared: Prepared,
    private readonly run: () => Promise<Outcome>,
    readonly traits: PortalTraits = {},
  ) {}

  get fields(): readonly Field[] | undefined {
    return this.prepared.description.fields;
  }

  get hasStarted(): boolean {
    return this.started !== undefined;
  }

  async outcome(): Promise<Outcome> {
    return (this.finished = await (this.started ??= this.run()));
  }

  /** The next `count` rows, or as many as are left. */
  async *forward(count: number): AsyncGenerator<RowBatch, void> {
    const { rows } = await this.outcome();
    const goal = this.position + count;
    for await (const batch of rows?.take(count) ?? []) {
      this.position += batch.rowCount;
      yield batch;
    }
    if (this.position === goal || this.isPastEnd) return;
    this.isPastEnd = true;
    this.position++;
  }

  /** A portal may close itself, as COMMIT does, so this does not wait for one that is running. */
  async close(): Promise<void> {
    await this.finished?.rows?.close();
  }
}
