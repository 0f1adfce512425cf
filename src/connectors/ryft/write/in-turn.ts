const lastInLine = new Map<string, Promise<unknown>>();

/** Runs `work` when all earlier work under the same key has ended. */
export async function inTurn(key: string, work: () => Promise<void>): Promise<void> {
  const done = (lastInLine.get(key) ?? Promise.resolve()).then(work, work);
  lastInLine.set(key, done);
  try {
    await done;
  } finally {
    if (lastInLine.get(key) === done) lastInLine.delete(key);
  }
}
