import { on } from 'node:events';
import { parentPort, receiveMessageOnPort, workerData, type MessagePort } from 'node:worker_threads';
import { Backend } from './backend.js';
import type { Request, WorkerData } from './messages.js';
import { startPostgres } from './start-postgres.js';

const port = parentPort as MessagePort;
const { cacheFolders, answered } = workerData as WorkerData;
const requests = on(port, 'message') as AsyncIterable<[Request]>;

const backend = new Backend(await startPostgres(cacheFolders), {
  ask(question) {
    Atomics.store(answered, 0, 0);
    port.postMessage(question);
    Atomics.wait(answered, 0, 0);
    return receiveMessageOnPort(port)?.message as string | null;
  },
  giveUp(failure) {
    port.postMessage(failure);
    // In a worker, this ends only the thread.
    process.exit();
  },
});

for await (const [request] of requests) {
  port.postMessage(await (request.kind === 'visit' ? backend.visit(request) : backend.maintain(request)));
}
