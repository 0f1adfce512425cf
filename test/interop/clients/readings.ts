import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { startSluice } from '../../support/sluice.js';

const CSV = `id,city,degrees,taken,checked
1,Oslo,-3.5,2024-01-01 06:00:00,true
2,L'Aquila,12.25,2024-01-02 12:30:00,false
3,Zürich,,2024-01-03 18:00:00,true
`;

/** A server with the connector table `readings`, a local table and a view. */
export async function startWithReadings() {
  const sluice = await startSluice();
  await writeFile(join(sluice.fileRoot, 'readings.csv'), CSV);
  await sluice.query(`
    CREATE TABLE readings (id bigint, city text, degrees numeric(5, 2), taken timestamp, checked boolean)
      USING file WITH (path = 'readings.csv');
    COMMENT ON TABLE readings IS 'From the stations';
    CREATE TABLE stations (id serial PRIMARY KEY, city varchar(40) NOT NULL UNIQUE);
    CREATE VIEW frost AS SELECT city FROM readings WHERE degrees < 0`);
  return sluice;
}

/** How libpq and its kin are told where to connect. */
export function environmentFor({ port, password = '' }: { port: number; password?: string }) {
  return {
    PATH: process.env.PATH,
    LC_ALL: 'C.UTF-8',
    PGHOST: '127.0.0.1',
    PGPORT: String(port),
    PGUSER: 'sluice',
    PGDATABASE: 'sluice',
    PGPASSWORD: password,
  };
}
