import { setMaxListeners } from 'node:events';
import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';

/** How a session's work is stopped. One signal serves until it fires, since an open portal's work outlasts a message. */
export class Cancellation {
  private controller = newController();

  get signal(): AbortSignal {
    return this.controller.signal;
  }

  cancel(reason: string): void {
    this.controller.abort(new SluiceError(SqlState.queryCanceled, `canceling statement due to ${reason}`));
  }

  /** Comes before new work, which an earlier cancel does not concern. */
  renew(): void {
    if (this.signal.aborted) this.controller = newController();
  }

  async withTimeout<Result>(milliseconds: number, work: () => Promise<Result>): Promise<Result> {
    const timer = setTimeout(() => this.cancel('statement timeout'), milliseconds);
    try {
      return await work();
    } finally {
      clearTimeout(timer);
    }
  }
}

function newController(): AbortController {
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  return controller;
}
