import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startTwinServers, type TwinServers } from './twin-servers.js';

/**
 * Runs a client program against both twin servers, and makes a test of each topic: Sluice must make the program print
 * what PostgreSQL does. The program takes the port and the password from PGPORT and PGPASSWORD. It prints `# topic`
 * before the lines of each topic, and `FAILED` with the reason if one goes wrong.
 */
export function testSameTranscript([program, ...args]: string[], topics: string[]) {
  let servers: TwinServers;
  let actual: Map<string, string[]>;
  let expected: Map<string, string[]>;

  async function transcriptAt(port: number) {
    const env = { ...process.env, PGPORT: String(port), PGPASSWORD: servers.sluice.password };
    const { stdout } = await promisify(execFile)(program, args, { env, timeout: 100_000 });
    const sections = stdout.split(/^# /m).slice(1);
    return new Map(
      sections.map((section) => section.trimEnd().split('\n')).map(([topic, ...lines]) => [topic, lines]),
    );
  }

  beforeAll(async () => {
    servers = await startTwinServers();
    [actual, expected] = await Promise.all([
      transcriptAt(servers.sluice.port),
      transcriptAt(servers.postgres.port),
    ]);
    expect([...expected.keys()]).toEqual(topics);
  });
  afterAll(() => servers?.stop());

  test.for(topics)('%s', (topic) => {
    expect(expected.get(topic)).not.toEqual([]);
    expect(expected.get(topic)).not.toContainEqual(expect.stringMatching(/^FAILED/));
    expect(actual.get(topic)).toEqual(expected.get(topic));
  });
}
