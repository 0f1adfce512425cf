import { SluiceError } from '../errors/sluice-error.js';
import type { ResultSink } from '../session/local-client.js';

export interface InitScript {
  /** What an error calls it. */
  readonly name: string;
  readonly sql: string;
}

/** Has `run` take the script, and says where in it a failure lies. */
export async function runLocating(
  { name, sql }: InitScript,
  run: (sink: ResultSink) => Promise<void>,
): Promise<void> {
  let done = 0;
  await run({ complete: () => void done++ }).catch((thrown: unknown) => {
    const error = SluiceError.from(thrown);
    const { position } = error.details;
    const line = position && [...sql].slice(0, position).filter((character) => character === '\n').length + 1;
    throw error.within(`${name}, ${line ? `line ${line}` : `statement ${done + 1}`}`);
  });
}
