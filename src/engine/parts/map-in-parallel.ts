/** Maps a few items at a time. The first failure stops the others, and is thrown once none of them runs any more. */
export async function mapInParallel<Item, Result>(
  items: readonly Item[],
  signal: AbortSignal,
  map: (item: Item, signal: AbortSignal) => Promise<Result>,
  width = 8,
): Promise<Result[]> {
  const results: Result[] = [];
  const queue = items.entries();
  const workers = items.slice(0, width).map(() => new AbortController());
  const stop = (reason: unknown): void => workers.forEach((worker) => worker.abort(reason));
  const cancel = (): void => stop(signal.reason);
  signal.throwIfAborted();
  signal.addEventListener('abort', cancel);
  await Promise.all(
    workers.map(async (worker) => {
      for (const [index, item] of queue) {
        if (worker.signal.aborted) return;
        await map(item, worker.signal).then((result) => (results[index] = result), stop);
      }
    }),
  );
  signal.removeEventListener('abort', cancel);
  workers[0]?.signal.throwIfAborted();
  return results;
}
