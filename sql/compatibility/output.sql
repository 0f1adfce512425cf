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
  WHEN x = 0 THEN '0'
  WHEN abs(x) BETWEEN 1e-4 AND 1e14 THEN pg.significant_digits(x)
  WHEN isfinite(x) THEN sluice_input(pg.significant_digits(x), 'numeric')
  ELSE pg.float8_text(x)
END;

CREATE MACRO pg.with_era(x, is_common_era) AS CASE
  WHEN is_common_era OR isinf(x) THEN CAST(x AS VARCHAR)
  WHEN contains(CAST(x AS VARCHAR), '(BC)') THEN replace(CAST(x AS VARCHAR), ' (BC)', '') || ' BC'
  ELSE CAST(x AS VARCHAR)
END;

CREATE MACRO pg.date_text(x) AS pg.with_era(x, x >= DATE '0001-01-01');

CREATE MACRO pg.timestamp_text(x) AS pg.with_era(x, x >= TIMESTAMP '0001-01-01');

CREATE MACRO pg.timestamptz_text(x) AS pg.with_era(x, x >= TIMESTAMPTZ '0001-01-02 00:00:00+00');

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

CREATE MACRO pg.interval_text(x) AS pg.interval_parts_text(
  year(x), month(x), day(x),
  x - to_years(CAST(year(x) AS INTEGER)) - to_months(CAST(month(x) AS INTEGER)) - to_days(CAST(day(x) AS INTEGER))
);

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
