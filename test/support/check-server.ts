import { quoteText } from '../../src/duckdb-sql/quote.js';
import type { TestSluice } from './sluice.js';
import type { Options } from './store-tables.js';

let count = 0;

export async function newServer(sluice: TestSluice, connector: string, options: Options) {
  const name = `checked_${++count}`;
  const list = Object.entries(options).flatMap(([option, value]) =>
    value === undefined ? [] : [`"${option}" ${quoteText(value)}`],
  );
  const clause = list.length > 0 ? `OPTIONS (${list.join(', ')})` : '';
  await sluice.query(`CREATE SERVER ${name} FOREIGN DATA WRAPPER ${connector} ${clause}`);
  return name;
}

/** The notice, or the failure as `SQLSTATE message (hint)`, without the server's name. */
export async function outcomeOfCheck(sluice: TestSluice, server: string, { seconds = 60, user = '' } = {}) {
  const client = await sluice.connect(user ? { user, password: user } : {});
  const told: string[] = [];
  client.on('notice', ({ message }) => told.push(message!));
  await client
    .query(`CALL sluice.check_server('${server}', ${seconds})`)
    .catch(({ code, message, hint }) => told.push(`${code} ${message} (${hint ?? ''})`));
  await client.end();
  return told.join('\n').replace(`server "${server}": `, '');
}

/** Checks a new server that has these options over the defaults. */
export function serverChecker(sluice: TestSluice, connector: string, defaults: Options) {
  return async (options: Options = {}, seconds?: number) =>
    outcomeOfCheck(sluice, await newServer(sluice, connector, { ...defaults, ...options }), { seconds });
}
