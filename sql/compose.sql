-- The sources of docker-compose.yml. This runs at every start, and leaves alone whatever is already registered.

CREATE SERVER IF NOT EXISTS ryft FOREIGN DATA WRAPPER ryft OPTIONS (url 'env:RYFT_URL');
CREATE SERVER IF NOT EXISTS nats FOREIGN DATA WRAPPER nats OPTIONS (url 'env:NATS_URL');
CREATE SERVER IF NOT EXISTS ftp FOREIGN DATA WRAPPER ftp OPTIONS (host 'env:FTP_HOST', port 'env:FTP_PORT');
CREATE SERVER IF NOT EXISTS postgres FOREIGN DATA WRAPPER postgres
  OPTIONS (host 'env:POSTGRES_HOST', port 'env:POSTGRES_PORT', dbname 'city', sslmode 'disable');

CREATE USER MAPPING IF NOT EXISTS FOR PUBLIC SERVER ryft OPTIONS (user 'sluice', password 'env:SOURCES_PASSWORD');
CREATE USER MAPPING IF NOT EXISTS FOR PUBLIC SERVER nats OPTIONS (user 'sluice', password 'env:SOURCES_PASSWORD');
CREATE USER MAPPING IF NOT EXISTS FOR PUBLIC SERVER ftp OPTIONS (user 'sluice', password 'env:SOURCES_PASSWORD');
CREATE USER MAPPING IF NOT EXISTS FOR PUBLIC SERVER postgres OPTIONS (user 'sluice', password 'env:SOURCES_PASSWORD');

-- Invented samples. Each table's rows are written to its source by the start that registers it.

CREATE TABLE IF NOT EXISTS districts USING postgres WITH (server = 'postgres', table = 'districts') AS
SELECT * FROM (VALUES (1, 'Harbour'), (2, 'Old Town'), (3, 'Airport')) AS sample (id, name);

CREATE TABLE IF NOT EXISTS crimes USING ryft WITH (server = 'ryft', files = 'crimes/*.json', format = 'json') AS
SELECT n AS id,
       1 + n % 3 AS district,
       (ARRAY['STOLEN VEHICLE', 'BURGLARY', 'DAMAGE TO VEHICLE', 'FRAUD', 'SHOPLIFTING'])[1 + n % 5] AS description
FROM generate_series(1, 100) AS n;

CREATE TABLE IF NOT EXISTS tips USING ftp WITH (server = 'ftp', path = 'tips/', format = 'csv', header = true) AS
SELECT 1 + n * n % 100 AS crime_id, (ARRAY['phone', 'web', 'letter'])[1 + n % 3] AS channel
FROM generate_series(1, 200) AS n;

CREATE TABLE IF NOT EXISTS sightings USING nats WITH (server = 'nats', stream = 'SIGHTINGS', subject = 'sightings') AS
SELECT n AS crime_id, 'camera ' || (1 + n % 4) AS seen_by
FROM generate_series(1, 30) AS n;

-- Empty at first. Each commit adds a file of JSON records to Ryft.
CREATE FOREIGN TABLE IF NOT EXISTS leads (crime_id integer, district text, description text, tips bigint)
  SERVER ryft OPTIONS (files 'leads*.json', format 'json');
