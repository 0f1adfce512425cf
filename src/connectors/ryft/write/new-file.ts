import type { Delivery } from './delivery.js';
import type { NodeChanges } from './node-changes.js';

/** What a crash leaves in the stage goes by itself after this long. A lifetime does not follow a rename. */
const STAGED_LIFETIME = 7 * 86_400_000;

/** Uploads into the stage and then renames. Each piece says where it belongs, so sending it twice does no harm. */
export function newFile(changes: NodeChanges, path: string): Delivery {
  const staged = changes.stagedName(path);
  let offset = 0;
  return {
    write: async (chunk) => {
      await changes.retrying(() =>
        changes.upload({ file: staged, offset, lifetime: STAGED_LIFETIME }, chunk),
      );
      offset += chunk.length;
    },
    publish: async () => {
      await changes.move('file', staged, path);
      await setLifetime(changes, path);
    },
  };
}

/** For a file that an earlier attempt at a stream's batch has put in place. */
export function publishedFile(changes: NodeChanges, path: string): Delivery {
  return { write: () => Promise.resolve(), publish: () => setLifetime(changes, path) };
}

async function setLifetime(changes: NodeChanges, file: string): Promise<void> {
  const { lifetime } = changes.options;
  if (lifetime !== undefined)
    await changes.retrying(() => changes.upload({ file, lifetime }, Buffer.alloc(0)));
}
