import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { ByteCounter } from '../byte-counter.js';
import { median, percentile, timed, times } from '../measure.js';
import { mixedRows } from '../mixed-rows.js';
import type { Suite } from '../stage.js';

const PROBES = 500;

export const fairness: Suite = async function* ({ sluice }) {
  const records = Array.from(
    { length: 200_000 },
    (_, id) => `<row><id>${id}</id><note>order ${id}</note></row>\n`,
  );
  await writeFile(join(sluice.fileRoot, 'rows.xml'), `<rows>\n${records.join('')}</rows>\n`);
  await sluice.query(`CREATE TABLE mixed AS ${mixedRows(3e6)};
    CREATE TABLE notes (id int, note text) USING file WITH (path = 'rows.xml'); SET sluice.cache = off`);
  await sluice.query('SELECT count(*) FROM pg_class');
  const [prober, puller] = [await sluice.connect(), new ByteCounter(await sluice.connect())];
  async function probe(): Promise<number[]> {
    const found = [];
    for (let count = 0; count < PROBES; count++) {
      found.push((await timed(() => prober.query('SELECT 1')))[0]);
      await setTimeout(5);
    }
    return found;
  }

  const idle = median(await probe());
  let isProbing = true;
  const loads = [
    () => puller.count('SELECT * FROM mixed'),
    () => sluice.query('SELECT max(note) FROM notes'),
  ].map(async (load) => {
    while (isProbing) await load();
  });
  const busy = percentile(await probe(), 0.95);
  isProbing = false;
  await Promise.all(loads);
  yield times(
    '`SELECT 1` beside a huge result and XML decoding, 95th percentile',
    'Its idle median',
    busy,
    idle,
    10,
  );
};
