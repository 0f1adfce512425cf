import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';

const MOST_HELD_BYTES = 2 ** 30;

/** Takes the bytes of one file to one node. No reader sees any of them before `publish`. */
export interface Delivery {
  write(chunk: Buffer): Promise<void>;
  publish(): Promise<void>;
}

/** For a write that shows at once, and so is made in a single request when all rows are known to be good. */
export function heldDelivery(send: (content: Buffer) => Promise<void>): Delivery {
  const chunks: Buffer[] = [];
  let size = 0;
  return {
    write: (chunk) => {
      chunks.push(chunk);
      size += chunk.length;
      if (size <= MOST_HELD_BYTES) return Promise.resolve();
      throw new SluiceError(SqlState.programLimitExceeded, 'one commit can append no more than 1 GiB', {
        hint: 'Commit more often, or let the option "files" be a glob, which has no such limit.',
      });
    },
    publish: () => send(Buffer.concat(chunks.splice(0))),
  };
}
