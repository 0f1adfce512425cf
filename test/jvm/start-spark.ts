import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';

/** Apache Spark with two executor processes on loopback, and the helper installed as a user would have it. */
export async function startSpark() {
  const home = await mkdtemp(join(tmpdir(), 'sluice-spark-'));
  const python = resolve('.interop/spark/bin/python');
  const [jar] = await readdir('.interop/jdbc');
  const child = spawn(python, [resolve('test/jvm/spark_driver.py'), resolve('.interop/jdbc', jar), home], {
    cwd: home,
    detached: true,
    env: {
      ...process.env,
      TZ: 'UTC',
      PYSPARK_PYTHON: python,
      SPARK_LOCAL_IP: '127.0.0.1',
      SPARK_LOCAL_HOSTNAME: 'localhost',
      SPARK_LOCAL_DIRS: home,
      SPARK_SCALA_VERSION: '2.13',
    },
  });
  const exited = once(child, 'exit');
  let log = '';
  child.stderr.on('data', (chunk) => (log = (log + chunk).slice(-20_000)));
  const answers = createInterface(child.stdout)[Symbol.asyncIterator]();
  return {
    /** Runs Python in the driver, where names last from call to call, and gives what it leaves in `result`. */
    async run(code: string) {
      const indent = /^\n( +)/.exec(code)?.[1] ?? '';
      child.stdin.write(`${JSON.stringify(code.replaceAll(`\n${indent}`, '\n').trim())}\n`);
      const { done, value } = await answers.next();
      if (done) throw new Error(`Spark has ended:\n${log}`);
      const { result, error } = JSON.parse(value);
      if (error) throw new Error(error);
      return result;
    },
    async stop() {
      process.kill(-child.pid!, 'SIGKILL');
      await exited;
      await rm(home, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}
