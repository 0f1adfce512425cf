import { readdirSync, readFileSync } from 'node:fs';
import type pg from 'pg';
import { expect } from 'vitest';
import { rowsOf } from '../support/sluice.js';

/*
 * A `.txt` file here holds scenarios, each under a `# title`. A line is one message of SQL:
 *
 *   [who> ]SQL                succeeds
 *   [who> ]SQL --> 1|a; 2|∅   gives these rows; ∅ is NULL
 *   [who> ]SQL --! 23505 text fails with this SQLSTATE, and with a message that has the text
 *
 * `who` is a role whose password is `pw`, or `other` for the administrator's second connection.
 * The interop suite plays them to PostgreSQL too, except those whose title ends in `(Sluice)`.
 */

const LINE = /^(?:(\w+)> )?(.*?)(?: --([>!])(?: (.*))?)?$/;
const FOLDER = new URL('.', import.meta.url);

export const SCENARIOS = readdirSync(FOLDER)
  .filter((file) => file.endsWith('.txt'))
  .flatMap((file) =>
    readFileSync(new URL(file, FOLDER), 'utf8')
      .split(/^# /m)
      .slice(1)
      .map((text) => {
        const [title, ...lines] = text.trim().split(/\n+/);
        return { title: `${file.replace('.txt', '')}: ${title}`, lines };
      }),
  );

export async function play(
  lines: readonly string[],
  connect: (login: pg.ClientConfig) => Promise<pg.Client>,
) {
  const clients = new Map<string, pg.Client>();
  const clientOf = async (who: string) => {
    if (!clients.has(who))
      clients.set(who, await connect(['', 'other'].includes(who) ? {} : { user: who, password: 'pw' }));
    return clients.get(who)!;
  };
  try {
    await rowsOf(
      await clientOf(''),
      'DROP SCHEMA public CASCADE; CREATE SCHEMA public; GRANT USAGE ON SCHEMA public TO PUBLIC',
    );
    for (const line of lines) {
      const [, who = '', sql, sign, expected = ''] = LINE.exec(line)!;
      const outcome = await clientOf(who)
        .then((client) => rowsOf(client, sql))
        .then(
          (rows) => ({ rows: rows.map((row) => row.map((value) => value ?? '∅').join('|')).join('; ') }),
          (error) => ({ code: error.code, message: error.message }),
        );
      if (sign === '!')
        expect(outcome, line).toEqual({
          code: expected.slice(0, 5),
          message: expect.stringContaining(expected.slice(6)),
        });
      else expect(outcome, line).toEqual({ rows: sign ? expected : expect.any(String) });
    }
  } finally {
    await Promise.all([...clients.values()].map((client) => client.end()));
  }
}
