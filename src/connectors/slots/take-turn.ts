const lastInLine = new Map<string, Promise<unknown>>();

/** Runs `work` once all earlier work under the same key has ended. */
export async function takeTurn(key: string, work: () => Promise<void>): Promise<void> {
  const turn = (lastInLine.get(key) ?? Promise.resolve()).then(work, work);
  lastInLine.set(key, turn);
  try {
    await turn;
  } finally {
    if (lastInLine.get(key) === turn) lastInLine.delete(key);
  }
}
