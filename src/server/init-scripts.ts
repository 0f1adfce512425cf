import { SluiceError } from '../errors/sluice-error.js';
import { InitRun } from '../session/init-run.js';
import type { ResultSink } from '../session/local-client.js';

export interface InitScript {
  /** What an error calls it. */
  readonly name: string;
  readonly sql: string;
}

/** Has `run` take each script in turn, and says where in them a failure lies. */
export async function applyScripts(
  scripts: readonly InitScript[],
  run: (sql: string, sink: ResultSink, init: InitRun) => Promise<void>,
): Promise<void> {
  const init = new InitRun();
  for (const { name, sql } of scripts) {
    let done = 0;
    init.isCommitting = false;
    await run(sql, { complete: () => void done++ }, init).catch((thrown: unknown) => {
      const error = SluiceError.from(thrown);
      const { position } = error.details;
      const line =
        position && [...sql].slice(0, position).filter((character) => character === '\n').length + 1;
      const place = init.isCommitting ? 'at its end' : line ? `line ${line}` : `statement ${done + 1}`;
      throw error.within(`${name}, ${place}`);
    });
  }
}
