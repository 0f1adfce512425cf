-- What made the data directory beside this file. It had one file root, with in/1.csv: a header "n" and the row 1.
-- The stream had taken that file when the directory was backed up. Never make the directory again.
CREATE ROLE team;
CREATE USER "Ann O'Neil" PASSWORD 'pw' IN ROLE team;
ALTER ROLE "Ann O'Neil" SET search_path = zoo, public;
ALTER ROLE "Ann O'Neil" SET statement_timeout = '1h';
CREATE SCHEMA zoo;
GRANT USAGE, CREATE ON SCHEMA zoo TO team;

CREATE SERVER far FOREIGN DATA WRAPPER ftp OPTIONS (host '127.0.0.1', path 'drop');
CREATE USER MAPPING FOR PUBLIC SERVER far OPTIONS (user 'ann', password 'ftp-secret');
CREATE USER MAPPING FOR team SERVER far OPTIONS (user 'bob', password 'env:BOBS_PASSWORD');
GRANT USAGE ON FOREIGN SERVER far TO team;
CREATE FOREIGN TABLE zoo.visits (who text OPTIONS (field 'Visitor'), _slot text) SERVER far OPTIONS (path 'visits.csv');
CREATE TABLE feed (n int) USING http WITH (url = 'http://127.0.0.1:1/a.csv', user = 'ann', password = 'web-secret');

CREATE TABLE zoo.meals (
  id int GENERATED ALWAYS AS IDENTITY (START 10 INCREMENT 5) PRIMARY KEY,
  ticket bigserial,
  name varchar(9) NOT NULL UNIQUE CHECK (name <> ''),
  cost numeric(5, 2) DEFAULT 1 + 0.5,
  hidden text
);
CREATE INDEX by_cost ON zoo.meals (cost);
INSERT INTO zoo.meals (name) VALUES ('ant'), ('bat');
CREATE TABLE every_type AS SELECT true AS a, 1::int2 AS b, 9007199254740993 AS c, 0.1::real AS d, 0.1::float8 AS e,
  1.000000000000000001::numeric AS f, 'é😀'::text AS g, 'x'::char(2) AS h, '\x00ff'::bytea AS i, date '0044-03-15 BC' AS j,
  time '10:00:00.000001' AS k, timetz '10:00+02' AS l, timestamp 'infinity' AS m, timestamptz '2024-02-29 12:00+01' AS n,
  interval '1 mon -2 days 3 s' AS o, '00112233-4455-6677-8899-aabbccddeeff'::uuid AS p, '{"b": 1,"a":2}'::json AS q,
  '{"b": 1,"a":2}'::jsonb AS r, ARRAY[1, NULL] AS s, NULL::text AS t;

CREATE VIEW menu WITH (security_barrier) AS SELECT 1 AS id, 'x'::varchar(9) AS name;
CREATE VIEW zoo.listed AS SELECT * FROM zoo.meals WHERE meals.cost < 100;
CREATE OR REPLACE VIEW menu WITH (security_barrier) AS SELECT id, name FROM zoo.listed;
ALTER TABLE zoo.meals RENAME cost TO price;
ALTER TABLE zoo.meals ADD eaten date;
ALTER TABLE zoo.meals RENAME TO dishes;
GRANT SELECT ON menu TO team;
ALTER TABLE every_type OWNER TO team;
COMMENT ON TABLE zoo.dishes IS 'What''s served';
COMMENT ON COLUMN zoo.dishes.price IS 'In euros';
ALTER DEFAULT PRIVILEGES IN SCHEMA zoo GRANT SELECT ON TABLES TO team;

CREATE TABLE arrivals (n int) USING file WITH (path = 'in/', format = 'csv');
CREATE TABLE seen (n int);
CREATE STREAM copying WITH (every = '100ms') AS INSERT INTO seen SELECT n FROM arrivals;
ALTER TABLE seen RENAME TO taken;
