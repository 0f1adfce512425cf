import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { startPostgres } from '../../support/postgres.js';
import { startSluice } from '../../support/sluice.js';

export type TwinServers = Awaited<ReturnType<typeof startTwinServers>>;

const SAMPLE_COLUMNS = `
  id integer, small smallint, big bigint, single real, double double precision, amount numeric(12, 3),
  flag boolean, label text, code varchar(8), bytes bytea, day date, clock time, moment timestamp,
  instant timestamptz, key uuid, document jsonb, numbers integer[], words text[]`;

const COMMON_SQL = `
  INSERT INTO samples VALUES
    (1, -32768, 9007199254740993, 1.5, 0.1, -123456789.012, true, 'Zoë ''said'' \\ 🙂', 'A-1', '\\x00ff10',
     '2015-03-08', '23:59:59.123', '2015-03-08 01:30:00.123456', '2015-11-01 06:30:00.5+00',
     'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', '{"a": [1, null]}', '{1,-2,3}', '{plain,"a, b",NULL}'),
    (2, 0, 0, 0, 1e300, 0.001, false, '', '', '', '1969-12-31', '00:00', '1969-12-31 23:59:59',
     '1999-12-31 23:59:59.999999+00', '00000000-0000-0000-0000-000000000000', '[]', '{}', '{}');
  INSERT INTO samples (id) VALUES (3);

  CREATE TABLE districts (id integer PRIMARY KEY, name varchar(20) NOT NULL UNIQUE);
  INSERT INTO districts SELECT n, 'District ' || n FROM generate_series(1, 12) n;
  CREATE TABLE patrols (district integer, shift integer, cars smallint DEFAULT 2, PRIMARY KEY (district, shift));
  CREATE VIEW arrests AS SELECT id, date FROM crimes WHERE arrest;
  COMMENT ON COLUMN crimes.block IS 'Where it happened'`;

/** What differs: in Sluice, `crimes` is the demo's table in Ryft, and the other two are folders of files. */
const SLUICE_SQL = `
  DROP TABLE leads, tips;
  CREATE TABLE samples (${SAMPLE_COLUMNS}) USING file WITH (path = 'samples/', format = 'parquet');
  CREATE TABLE notes (id integer, body text) USING file WITH (path = 'notes/', format = 'json')`;

const POSTGRES_SQL = `
  CREATE TABLE crimes (
    id bigint, date timestamp, block text, district integer, category text, description text, arrest boolean
  );
  CREATE TABLE samples (${SAMPLE_COLUMNS});
  CREATE TABLE notes (id integer, body text)`;

/** Sluice and a real PostgreSQL that hold the same tables, so that PostgreSQL can say what a client should see. */
export async function startTwinServers() {
  const [sluice, postgres] = await Promise.all([startSluice({ args: ['--demo'] }), startPostgres()]);
  const stop = () => Promise.all([sluice.stop(), postgres.stop()]);
  try {
    await mkdir(join(sluice.fileRoot, 'notes'));
    await sluice.query(SLUICE_SQL);
    await sluice.query(COMMON_SQL);

    await (await postgres.connect()).query('CREATE USER sluice SUPERUSER');
    await (await postgres.connect()).query('CREATE DATABASE sluice OWNER sluice');
    const twin = await postgres.connect({ user: 'sluice', database: 'sluice' });
    await twin.query(POSTGRES_SQL);
    const crimes = await sluice.query('SELECT * FROM crimes');
    await twin.query(
      `INSERT INTO crimes SELECT * FROM
       unnest($1::bigint[], $2::timestamp[], $3::text[], $4::integer[], $5::text[], $6::text[], $7::boolean[])`,
      crimes[0].map((_, column) => crimes.map((row) => row[column])),
    );
    await twin.query(COMMON_SQL);
    return { sluice, postgres, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
