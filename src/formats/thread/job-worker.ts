import { parentPort } from 'node:worker_threads';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { PlacedError } from '../file-error.js';
import { JOBS, type JobReply, type JobRequest } from './jobs.js';

async function answer({ name, input }: JobRequest): Promise<JobReply> {
  try {
    const job = await JOBS[name]();
    return { result: await job(input as never) };
  } catch (thrown) {
    const { code, message, details } = SluiceError.from(thrown, SqlState.ioError);
    return { failure: { code, message, hint: details.hint, isPlaced: thrown instanceof PlacedError } };
  }
}

parentPort?.on('message', (request: JobRequest) => {
  void answer(request).then((reply) => parentPort?.postMessage(reply));
});
