import type { TestSluice } from '../../support/sluice.js';
import type { TestNats } from './servers.js';

type Options = Record<string, string | number | boolean>;

let count = 0;

/** Short ways to put tables on a broker, and to ask them. */
export function natsTables(sluice: TestSluice, nats: TestNats) {
  const name = (noun: string) => `${noun}_${++count}`;
  const withClause = (options: Options) =>
    Object.entries({ url: nats.url, ...options })
      .map(([option, value]) => `${option} = '${String(value).replaceAll("'", "''")}'`)
      .join(', ');
  const tables = {
    name,
    /** The statement that registers a table. */
    definition: (table: string, columns: string, options: Options, kind = '') =>
      `CREATE ${kind} TABLE ${table} (${columns}) USING nats WITH (${withClause(options)})`,
    async table(columns: string, options: Options) {
      const table = name('t');
      await sluice.query(tables.definition(table, columns, options));
      return table;
    },
    /** A new stream, for the subjects beneath its name. */
    async stream(config: Parameters<TestNats['addStream']>[2] = {}) {
      const stream = name('s');
      await nats.addStream(stream, [`${stream}.>`], config);
      return stream;
    },
    /** The rows, with `|` between values and spaces between rows. */
    rows: async (sql: string) =>
      (await sluice.query(sql)).map((row) => row.map((value) => value ?? 'NULL').join('|')).join(' '),
    failure: (sql: string) =>
      sluice.query(sql).then(
        () => 'no error',
        ({ code, message }) => `${code} ${message.replace(/^table "\w+": /, '')}`,
      ),
  };
  return tables;
}
