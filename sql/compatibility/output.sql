-- The text that PostgreSQL sends for a value. The first branch of each is the common case, and cheap.

CREATE MACRO pg.bool_text(x) AS CASE WHEN x THEN 't' WHEN NOT x THEN 'f' END;

CREATE MACRO pg.bytea_text(x) AS '\x' || lower(hex(x));

-- DuckDB also prints the shortest digits, but it adds ".0", and turns to an exponent only at 1e16.
CREATE MACRO pg.float_text(x, exponent_from) AS CASE
  WHEN x <> trunc(x) AND abs(x) < exponent_from THEN CAST(x AS VARCHAR)
  WHEN isnan(x) THEN 'NaN'
  WHEN isinf(x) THEN CASE WHEN x > 0 THEN 'Infinity' ELSE '-Infinity' END
  WHEN abs(x) < exponent_from THEN CAST(x AS VARCHAR)[:-3]
  WHEN contains(CAST(x AS VARCHAR), 'e') THEN CAST(x AS VARCHAR)
  ELSE rtrim(rtrim(regexp_replace(replace(CAST(x AS VARCHAR), '.', ''), '([0-9])', '\1.'), '0'), '.')
    || printf('e+%02d', strpos(CAST(abs(x) AS VARCHAR), '.') - 2)
END;

CREATE MACRO pg.float4_text(x) AS pg.float_text(x, 1e6);

CREATE MACRO pg.float8_text(x) AS pg.float_text(x, 1e15);

CREATE MACRO pg.approximate_text(x) AS CASE
  WHEN abs(x) BETWEEN 1e-4 AND 1e15 THEN rtrim(rtrim(CAST(x AS VARCHAR), '0'), '.')
  WHEN x = 0 THEN '0'
  WHEN isfinite(x) THEN sluice_input(CAST(x AS VARCHAR), 'numeric')
  ELSE pg.float8_text(x)
END;

CREATE MACRO pg.with_era(x, suffix) AS CASE
  WHEN isinf(x) THEN CAST(x AS VARCHAR)
  WHEN x >= DATE '0001-01-01' THEN CAST(x AS VARCHAR) || suffix
  WHEN x < DATE '4714-11-24 (BC)' THEN pg.fail('22008', 'date or timestamp out of range')
  ELSE replace(CAST(x AS VARCHAR), ' (BC)', '') || suffix || ' BC'
END;

CREATE MACRO pg.date_text(x) AS CASE WHEN x >= DATE '0001-01-01' THEN CAST(x AS VARCHAR) ELSE pg.with_era(x, '') END;

CREATE MACRO pg.timestamp_text(x) AS pg.date_text(x);

CREATE MACRO pg.offset_text(seconds) AS CASE WHEN seconds < 0 THEN '-' ELSE '+' END
  || regexp_replace(CAST(to_seconds(abs(seconds)) AS VARCHAR), '(:00)+$', '');

-- DuckDB leaves out the seconds of an offset, which some zones had until 1972.
CREATE MACRO pg.timestamptz_text(x) AS list_transform([x], lambda moment: CASE
  WHEN epoch_us(moment) < 94694400000000 THEN pg.with_era(
    CAST(moment AS TIMESTAMP), pg.offset_text((epoch_us(CAST(moment AS TIMESTAMP)) - epoch_us(moment)) // 1000000))
  WHEN current_setting('TimeZone') = 'UTC' AND isfinite(moment)
    THEN CAST(make_timestamp(epoch_us(moment)) AS VARCHAR) || '+00'
  ELSE CAST(moment AS VARCHAR)
END)[1];

CREATE MACRO pg.timetz_text(x) AS CAST(CAST(x AS TIME) AS VARCHAR) || pg.offset_text(date_part('timezone', x));

-- A part that follows a negative one carries its plus sign.
CREATE MACRO pg.interval_part(amount, unit, after_negative) AS CASE WHEN amount <> 0 THEN
  concat(CASE WHEN amount > 0 AND after_negative THEN '+' END, amount, ' ', unit, CASE WHEN amount <> 1 THEN 's' END)
END;

CREATE MACRO pg.interval_parts_text(y, m, d, clock) AS CASE WHEN clock IS NOT NULL THEN concat_ws(' ',
  pg.interval_part(y, 'year', false),
  pg.interval_part(m, 'mon', false),
  pg.interval_part(d, 'day', y < 0 OR m < 0),
  CASE WHEN clock <> INTERVAL 0 SECOND OR (y = 0 AND m = 0 AND d = 0) THEN concat(
    CASE WHEN clock > INTERVAL 0 SECOND AND (d < 0 OR (d = 0 AND (y < 0 OR m < 0))) THEN '+' END,
    CAST(clock AS VARCHAR)
  ) END
) END;

CREATE MACRO pg.interval_text(x) AS list_transform([x], lambda span:
  pg.interval_parts_text(year(span), month(span), day(span), to_microseconds(pg.interval_micros(span))))[1];

CREATE MACRO pg.array_item_text(x) AS CASE
  WHEN x IS NULL THEN 'NULL'
  WHEN regexp_matches(x, '(?i)^$|^null$|[\s\v"\\{},]') THEN '"' || regexp_replace(x, '(["\\])', '\\\1', 'g') || '"'
  ELSE x
END;

CREATE MACRO pg.array_text(items) AS '{' || list_aggregate(list_prepend('', items), 'string_agg', ',')[2:]
  || CASE WHEN items IS NOT NULL THEN '}' END;

CREATE MACRO pg.record_field_text(x) AS CASE
  WHEN x IS NULL THEN ''
  WHEN regexp_matches(x, '^$|[\s\v"\\(),]') THEN '"' || regexp_replace(x, '(["\\])', '\1\1', 'g') || '"'
  ELSE x
END;
