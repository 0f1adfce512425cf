-- The demo's tables. This runs at every start, with that start's values for the two variables.

CREATE SERVER IF NOT EXISTS demo_ryft FOREIGN DATA WRAPPER ryft OPTIONS (url :'ryft_url');
ALTER SERVER demo_ryft OPTIONS (SET url :'ryft_url');

-- Invented crimes of early 2015, as XML records in Ryft.
CREATE FOREIGN TABLE IF NOT EXISTS crimes (
  id bigint,
  date timestamp,
  block text,
  district integer,
  category text,
  description text,
  arrest boolean
) SERVER demo_ryft OPTIONS (files 'crimes/*.pcrime', format 'xml', date_format 'MM/dd/yyyy hh:mm:ss aa');

-- Empty at first. Each commit adds a file of JSON records.
CREATE FOREIGN TABLE IF NOT EXISTS leads (
  crime_id bigint,
  description text,
  tips bigint
) SERVER demo_ryft OPTIONS (files 'leads/*.json', format 'json');

CREATE SERVER IF NOT EXISTS demo_files FOREIGN DATA WRAPPER file;

-- What a hotline heard about those crimes, in one gzipped CSV file a day.
CREATE FOREIGN TABLE IF NOT EXISTS tips (
  crime_id bigint,
  channel text,
  credibility integer,
  _slot text,
  _slot_date timestamptz
) SERVER demo_files OPTIONS (path :'tips_path', header 'true', date_in_name 'yyyy-MM-dd');
ALTER FOREIGN TABLE tips OPTIONS (SET path :'tips_path');
