import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { withRetries } from '../../errors/with-retries.js';
import type { SlotStore } from '../api/slot-connector.js';
import type { EncodedFile } from '../api/table-connector.js';
import { digest } from '../api/digest.js';

/** A request that makes a file appear, and must be refused if it comes again: a rename, or a conditional put. */
export class Showing {
  /** True from the first attempt that the store may have carried out. */
  mayHaveShown = false;

  constructor(
    private readonly store: SlotStore,
    readonly name: string,
    private readonly content: EncodedFile,
  ) {}

  /** Repeats the request after a failure that may pass. If its reply was lost, it then finds its own work in the way. */
  async run(request: () => Promise<void>, signal: AbortSignal): Promise<void> {
    await withRetries(async () => {
      try {
        await request();
      } catch (error) {
        const { code, details } = SluiceError.from(error);
        if (details.transient || signal.aborted) {
          this.mayHaveShown ||= !details.isTurnedAway && code !== SqlState.unableToConnect;
          throw error;
        }
        const isTaken = code === SqlState.serializationFailure;
        // An empty file is a marker, which may be there from an earlier commit.
        const mayBeOwn = this.mayHaveShown || (isTaken && this.content.size === 0);
        if (mayBeOwn && (await this.holdsContent())) return;
        throw isTaken ? new SluiceError(code, `file "${this.name}" was changed by another writer`) : error;
      }
    }, signal);
    this.mayHaveShown = true;
  }

  private async holdsContent(): Promise<boolean> {
    const { store, name, content } = this;
    return (await digest(store.fetch({ name }))) === (await digest(content.open()));
  }
}
