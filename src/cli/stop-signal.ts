/** Fires at the first SIGINT or SIGTERM, which is its reason's cause. A second one ends the process at once. */
export function stopSignal(): AbortSignal {
  const controller = new AbortController();
  const stop = (name: NodeJS.Signals): void => {
    process.off('SIGINT', stop).off('SIGTERM', stop);
    controller.abort(new Error('interrupted', { cause: name }));
  };
  process.on('SIGINT', stop).on('SIGTERM', stop);
  return controller.signal;
}

export function stopped(signal: AbortSignal): Promise<void> {
  return new Promise((resolve) =>
    signal.aborted ? resolve() : signal.addEventListener('abort', () => resolve()),
  );
}
