import { serialize } from 'pg-protocol';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { SluiceError } from '../../../src/errors/sluice-error.js';
import type { Copy } from '../../../src/session/contract.js';
import type { TextRow } from '../../../src/types/row-batch.js';
import { seededRandom } from '../../support/seeded-random.js';
import { startPostgres, type Postgres } from '../../support/postgres.js';
import { RawClient } from '../../support/raw-client.js';
import { copyOf, cut, damage, field, readCopy, writeCopy } from '../../wire/fixtures.js';

const { query, copyData, copyDone, parse, bind, execute, sync } = serialize;

const VARIANTS: Record<string, Partial<Copy>> = {
  'FORMAT text': {},
  "DELIMITER '|', NULL 'x', HEADER": { delimiter: '|', nullText: 'x', header: true },
  'FORMAT csv': { format: 'csv' },
  "FORMAT csv, NULL 'x', HEADER": { format: 'csv', nullText: 'x', header: true },
  "FORMAT csv, DELIMITER '|', QUOTE '''', ESCAPE '\\'": {
    format: 'csv',
    delimiter: '|',
    quote: "'",
    escape: '\\',
  },
  'FORMAT binary': { format: 'binary' },
};
const OUT_VARIANTS: Record<string, Partial<Copy>> = {
  ...VARIANTS,
  'FORMAT csv, HEADER, FORCE_QUOTE (b)': { format: 'csv', header: true, forceQuote: new Set([1]) },
};
const IN_VARIANTS: Record<string, Partial<Copy>> = {
  ...VARIANTS,
  'FORMAT csv, HEADER match': { format: 'csv', header: 'match' },
  'FORMAT csv, FORCE_NULL (a, b), FORCE_NOT_NULL (b)': {
    format: 'csv',
    forceNull: new Set([0, 1]),
    forceNotNull: new Set([1]),
  },
};
const PIECES = [...'xxN ,|"\'\\\\\t\n\r\b\vé😀', '\\N', '\\101', '\\x4', '\\303\\251', '""'];

let postgres: Postgres;
let client: RawClient;

beforeAll(async () => {
  postgres = await startPostgres();
  client = await RawClient.connect(postgres.port, { user: 'postgres' });
  await client.exchange(query('CREATE TEMP TABLE t (a text, b text)'));
});
afterAll(() => postgres.stop());

function randomRows(seed: number, count: number, pieces = PIECES): TextRow[] {
  const random = seededRandom(seed);
  const value = () => (random.below(8) === 0 ? null : random.text(pieces, 3));
  return Array.from({ length: count }, () => [value(), value()]);
}

async function postgresWrites(source: string, options: string): Promise<Buffer[]> {
  const replies = await client.exchange(query(`COPY ${source} TO STDOUT (${options})`));
  expect(replies[0].name).toBe('copyOutResponse');
  return replies.filter(({ name }) => name === 'copyData').map(({ body }) => body);
}

async function postgresReads(data: Buffer, options: string): Promise<TextRow[] | 'rejected'> {
  const sql = `DELETE FROM t; COPY t FROM STDIN (${options}); SELECT * FROM t`;
  const replies = await client.exchange(query(sql), copyData(data), copyDone());
  if (replies.some(({ name }) => name === 'error')) return 'rejected';
  return replies.filter(({ name }) => name === 'dataRow').map(({ fields }) => fields);
}

describe.each(Object.entries(OUT_VARIANTS))('COPY TO (%s)', (options, variant) => {
  test.each([0, 400])('sends the messages that PostgreSQL sends for %i rows', async (count) => {
    const rows = randomRows(options.length, count, [...PIECES, '\\.']);
    const inserts = rows.flatMap((values) => [bind({ values: [...values] }), execute()]);
    await client.exchange(query('TRUNCATE t'));
    await client.exchange(parse({ text: 'INSERT INTO t VALUES ($1, $2)' }), ...inserts, sync());
    const both = copyOf(variant);
    expect(await writeCopy(both, rows.slice(0, 9), rows.slice(9))).toEqual(
      await postgresWrites('t', options),
    );

    const single = { ...both, fields: [field('b')], forceQuote: new Set(variant.forceQuote && [0]) };
    const column = rows.map((row) => row.slice(1));
    expect(await writeCopy(single, column)).toEqual(await postgresWrites('t (b)', options));
  });
});

test.each(Object.entries(IN_VARIANTS))(
  'COPY FROM (%s) reads what PostgreSQL reads',
  async (options, variant) => {
    const copy = copyOf(variant);
    const random = seededRandom(options.length);
    const outcomes = { read: 0, rejected: 0 };
    for (let round = 0; round < 500; round++) {
      const written = Buffer.concat(await writeCopy(copy, randomRows(random.below(1e9), 3)));
      const ending = random.pick(['\n', '\n', '\r\n', '\r']);
      const line = () => random.text(PIECES, 2) + copy.delimiter + random.text(PIECES, 2);
      const typed = Buffer.from(
        [`a${copy.delimiter}b`, line(), line(), ''].slice(0, 3 + random.below(2)).join(ending),
      );
      const data = random.pick([written, damage(written, random), typed]);

      const ours = await readCopy(copy, cut(data, random)).catch((error: Error) => error);
      // PostgreSQL takes half of a row's first field for the end of the data. To Sluice the data was cut short.
      if (copy.format === 'binary' && String(ours).endsWith('unexpected EOF in COPY data')) continue;
      const outcome = ours instanceof SluiceError ? 'rejected' : ours;
      expect(outcome, JSON.stringify(data.toString('latin1'))).toEqual(await postgresReads(data, options));
      outcomes[outcome === 'rejected' ? 'rejected' : 'read']++;
    }
    expect(Math.min(outcomes.read, outcomes.rejected)).toBeGreaterThan(50);
  },
);
