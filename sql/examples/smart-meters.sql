-- Smart meters publish their readings to meters.<district>.<meter>. Each is 12 bytes: the time in seconds since 1970 as
-- a Java long, and the voltage as a float. Sluice publishes an alert for each reading that is out of its district's
-- bounds, and keeps each meter's extremes.
--
--   nats stream add METERS --subjects 'meters.>' --defaults
--   nats stream add ALERTS --subjects 'alerts.>' --defaults
--   NATS_URL=nats://127.0.0.1:4222 sluice serve --init sql/examples/smart-meters.sql

CREATE SERVER IF NOT EXISTS grid FOREIGN DATA WRAPPER nats OPTIONS (url 'env:NATS_URL');

-- A garbled reading must not hold up the alerts. It shows in sluice.rejects.
CREATE FOREIGN TABLE IF NOT EXISTS readings (epoch bigint, voltage real, _key text) SERVER grid
  OPTIONS (stream 'METERS', subject 'meters.', format 'packed', extra_bytes 'error', on_error 'skip');

CREATE FOREIGN TABLE IF NOT EXISTS alerts (measured timestamptz, voltage real, problem text, _key text) SERVER grid
  OPTIONS (stream 'ALERTS', subject 'alerts.', format 'json');

CREATE TABLE IF NOT EXISTS bounds (district text PRIMARY KEY, low real NOT NULL, high real NOT NULL);
INSERT INTO bounds VALUES ('north', 207, 253), ('harbour', 114, 126) ON CONFLICT DO NOTHING;

CREATE TABLE IF NOT EXISTS extremes (meter text PRIMARY KEY, readings bigint, low real, high real);

CREATE STREAM IF NOT EXISTS raise_alerts WITH (every = '200ms') AS
  INSERT INTO alerts
  SELECT to_timestamp(r.epoch), r.voltage, CASE WHEN r.voltage < b.low THEN 'sag' ELSE 'swell' END, r._key
  FROM readings r JOIN bounds b ON b.district = split_part(r._key, '.', 1)
  WHERE r.voltage NOT BETWEEN b.low AND b.high;

CREATE STREAM IF NOT EXISTS keep_extremes WITH (every = '200ms') AS
  INSERT INTO extremes
  SELECT _key, count(*), min(voltage), max(voltage) FROM readings GROUP BY _key
  ON CONFLICT (meter) DO UPDATE SET
    readings = extremes.readings + excluded.readings,
    low = least(extremes.low, excluded.low),
    high = greatest(extremes.high, excluded.high);
