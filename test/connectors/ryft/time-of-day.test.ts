import { expect, it } from 'vitest';
import { LENIENT_READINGS, STRICT_READINGS } from '../../../src/ryft-server/readings.js';
import { ServedFolder } from '../../ryft-server/served-folder.js';
import { useSluice } from './use-sluice.js';

const sluice = useSluice();

const TIMES = ['00:00:00', '09:15:00', '11:59:59.5', '12:00:00', '12:00:00.5', '23:59:59'];
const RECORDS = {
  xml: TIMES.map((at, id) => `<rec><id>${id}</id><at>${at}</at></rec>`),
  json: TIMES.map((at, id) => JSON.stringify({ id, at })),
  csv: ['id,at', ...TIMES.map((at, id) => `${id},${at}`)],
};
const MANY = Array.from({ length: 60 }, (_, minute) => `'09:${59 - minute}'`).join(', ');
const KEPT = {
  "at >= '12:00'": '3 4 5',
  "at > '11:59:59.25' AND at < '12:00:00.75'": '2 3 4',
  "at = '00:00'": '0',
  "at = '12:00:00.5'": '4',
  "at BETWEEN '23:00' AND '24:00'": '5',
  "NOT at > '9:15 AM'": '0 1',
  [`at IN ('23:59:59', ${MANY})`]: '1 5',
};

it.each(
  Object.keys(RECORDS).flatMap((format) => [
    [format, 'strict', STRICT_READINGS] as const,
    [format, 'lenient', LENIENT_READINGS] as const,
  ]),
)('Ryft searches %s for a time of day under the %s readings', async (format, _, readings) => {
  const { server } = await ServedFolder.start(
    { [`a.${format}`]: `${RECORDS[format].join('\n')}\n` },
    { readings },
  );
  const table = await sluice.table('id int, at time', { url: server.url, files: '*' });
  const select = (filter: string) => `SELECT id FROM ${table} WHERE ${filter} ORDER BY id`;
  for (const [filter, ids] of Object.entries(KEPT)) {
    expect((await sluice.column(select(filter))).join(' '), filter).toBe(ids);
    expect((await sluice.scanOf(select(filter)))['Remote Query'], filter).toContain('TIME(');
  }
  // The one that is wanted, and the two with a fraction.
  expect((await sluice.scanOf(select("at = '09:15'"))).Rows).toBe(3);
  // A split's predicate names a column that the table does not declare.
  expect((await sluice.scanOf(select("at = '09:15' AND _file >= 'a'"))).Rows).toBe(3);
  expect(await sluice.column(select("at = '24:00'"))).toEqual([]);
});
