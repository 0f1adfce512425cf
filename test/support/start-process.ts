import { spawn, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout } from 'node:timers/promises';

/** Starts a server and waits until it listens on `port` of the loopback address. */
export async function startProcess(
  port: number,
  command: string,
  args: string[],
  options: SpawnOptions = {},
) {
  const child = spawn(command, args, { ...options, detached: true });
  const exited = once(child, 'exit');
  let output = '';
  for (const stream of [child.stdout!, child.stderr!]) stream.on('data', (chunk) => (output += chunk));
  for (let isUp = false; !isUp; await setTimeout(50)) {
    if (child.exitCode !== null) throw new Error(`${command} ended before it was ready:\n${output}`);
    const socket = connect(port, '127.0.0.1');
    isUp = await once(socket, 'connect').then(Boolean, () => false);
    socket.destroy();
  }
  return {
    /** Ends the server with all of its children. */
    async stop() {
      process.kill(-child.pid!, 'SIGKILL');
      await exited;
    },
  };
}
