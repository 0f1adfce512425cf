-- Dates, times and intervals. A macro copies its argument to each place that names it, so one that would name it
-- often computes it once, as the item of a list.

-- Between an instant and the time in UTC, several times faster than through ICU.
CREATE MACRO pg.utc_time(x) AS list_transform([x], lambda instant:
  coalesce(make_timestamp(epoch_us(instant)), CAST(instant AS TIMESTAMP)))[1];

CREATE MACRO pg.utc_instant(x) AS list_transform([x], lambda utc:
  coalesce(make_timestamptz(epoch_us(utc)), CAST(utc AS TIMESTAMPTZ)))[1];

CREATE MACRO pg.zone_offset(micros) AS epoch_us(CAST(make_timestamptz(micros) AS TIMESTAMP)) - micros;

CREATE MACRO pg.clocks_change(instant, margin) AS list_transform([epoch_us(instant)], lambda middle:
  pg.zone_offset(middle - epoch_us(margin)) <> pg.zone_offset(middle + epoch_us(margin)))[1];

-- PostgreSQL counts from 2000, which decides how the microseconds are rounded.
CREATE MACRO pg.epoch_instant(x) AS CASE
  WHEN x BETWEEN -210866803200 AND 9223372036854 THEN
    make_timestamptz(CAST((x - 946684800) * 1e6 AS BIGINT) + 946684800000000)
  WHEN isinf(x) THEN CASE WHEN x > 0 THEN TIMESTAMPTZ 'infinity' ELSE TIMESTAMPTZ '-infinity' END
  WHEN x IS NOT NULL THEN pg.fail('22008', concat('timestamp out of range: "', x, '"'))
END;

CREATE MACRO pg.date_difference(a, b) AS CASE
  WHEN isinf(a) OR isinf(b) THEN pg.fail('22008', 'cannot subtract infinite dates')
  ELSE CAST(a - b AS INTEGER)
END;

CREATE MACRO pg.floor_mod(a, b) AS (a % b + b) % b;

-- DuckDB has a year 0, which PostgreSQL calls 1 BC and counts as -1.
CREATE MACRO pg.year_without_zero(y) AS y - CAST(y <= 0 AS INTEGER);

CREATE MACRO pg.year_with_zero(y) AS CASE
  WHEN y = 0 OR y NOT BETWEEN -4714 AND 5874897 THEN pg.fail('22008', concat('date field value out of range: year ', y))
  ELSE y + CAST(y < 0 AS INTEGER)
END;

-- The start of a decade, if `first` is 0, or of a century or millennium, if it is 1.
CREATE MACRO pg.truncate_years(x, years, first) AS
  coalesce(CAST(make_date(year(x) - pg.floor_mod(year(x) - first, years), 1, 1) AS TIMESTAMP), x);

CREATE MACRO pg.clock_micros(h, m, s) AS CASE
  WHEN h BETWEEN 0 AND 24 AND m BETWEEN 0 AND 59 AND round(s, 6) BETWEEN 0 AND 60
    AND round(h * 3600 + m * 60 + s, 6) <= 86400 THEN (h * 60 + m) * 60000000::BIGINT + CAST(s * 1e6 AS BIGINT)
  WHEN h IS NOT NULL AND m IS NOT NULL AND s IS NOT NULL
    THEN pg.fail('22008', printf('time field value out of range: %d:%02d:%02g', h, m, s))
END;

CREATE MACRO pg.time_of(micros) AS
  CASE WHEN micros = 86400000000 THEN TIME '24:00:00' ELSE TIME '00:00:00' + to_microseconds(micros) END;

-- With the offset that the session's zone has at that time today.
CREATE MACRO pg.time_with_zone(x) AS
  CAST(x || strftime(CAST(current_date + x AS TIMESTAMPTZ), '%z') AS TIMETZ);

-- How much rounding to a multiple of `unit` adds. Halves go away from zero.
CREATE MACRO pg.rounding(micros, unit) AS
  to_microseconds(sign(micros) * (unit // 2 - (abs(micros) + unit // 2) % unit));

CREATE MACRO pg.interval_months(x) AS year(x) * 12 + month(x);

CREATE MACRO pg.interval_micros(x) AS hour(x) * 3600000000 + minute(x) * 60000000 + microsecond(x);

CREATE MACRO pg.interval_of(months, days, micros) AS
  to_months(CAST(months AS INTEGER)) + to_days(CAST(days AS INTEGER)) + to_microseconds(CAST(micros AS BIGINT));

-- The length by which intervals compare: a month has 30 days, and a day 24 hours.
CREATE MACRO pg.interval_span(x) AS list_transform([x], lambda span:
  CAST(pg.interval_months(span) * 30 + day(span) AS HUGEINT) * 86400000000 + pg.interval_micros(span))[1];

CREATE MACRO pg.justify_hours(x) AS list_transform(
  [pg.interval_span(x - to_months(CAST(pg.interval_months(x) AS INTEGER)))],
  lambda rest: pg.interval_of(pg.interval_months(x), rest // 86400000000, rest % 86400000000))[1];

CREATE MACRO pg.justify_days(x) AS list_transform([pg.interval_months(x) * 30 + day(x)],
  lambda total: pg.interval_of(total // 30, total % 30, pg.interval_micros(x)))[1];

CREATE MACRO pg.justify_interval(x) AS list_transform([pg.interval_span(x)],
  lambda total: pg.interval_of(total // 2592000000000, total // 86400000000 % 30, total % 86400000000))[1];

CREATE MACRO pg.round_micro(x) AS CAST(x * 1e6 AS BIGINT) / 1e6;

-- The fraction of a month spills into days, and that of a day into seconds.
CREATE MACRO pg.spill_interval(months, days, micros) AS list_transform(
  list_transform([pg.round_micro((months - trunc(months)) * 30)], lambda spilled: {
    d: trunc(days) + trunc(spilled),
    s: pg.round_micro((days - trunc(days) + spilled - trunc(spilled)) * 86400)
  }),
  lambda part: pg.interval_of(
    trunc(months), part.d + trunc(part.s / 86400), micros + (part.s - trunc(part.s / 86400) * 86400) * 1e6))[1];

CREATE MACRO pg.divide_interval(x, divisor) AS list_transform([{i: x, n: divisor}], lambda given:
  pg.spill_interval(pg.interval_months(given.i) / given.n, day(given.i) / given.n, pg.interval_micros(given.i) / given.n))[1];

-- How far `micros` lies past the start of its bin.
CREATE MACRO pg.past_bin(stride, micros, origin) AS CASE
  WHEN micros IS NULL THEN CASE WHEN stride IS NOT NULL AND origin IS NOT NULL THEN INTERVAL 0 SECOND END
  WHEN pg.interval_months(stride) <> 0
    THEN pg.fail('0A000', 'timestamps cannot be binned into intervals containing months or years')
  WHEN epoch_us(stride) <= 0 THEN pg.fail('22008', 'stride must be greater than zero')
  ELSE to_microseconds(pg.floor_mod(micros - origin, epoch_us(stride)))
END;

CREATE MACRO pg.finite(x, code, message) AS CASE WHEN isinf(x) THEN pg.fail(code, message) ELSE x END;

CREATE MACRO pg.series_step(x) AS CASE
  WHEN pg.interval_span(x) = 0 THEN pg.fail('22023', 'step size cannot equal zero')
  ELSE x
END;

-- A period's ends may come in either order. One that is NULL is its end.
CREATE MACRO pg.periods_overlap(start1, start2, end1, end2, are_known) AS CASE
  WHEN start1 > start2 AND start1 < end2 OR start2 > start1 AND start2 < end1 THEN true
  WHEN are_known THEN start1 = start2
END;

CREATE MACRO pg.overlap(a1, b1, a2, b2) AS pg.periods_overlap(
  least(a1, b1), least(a2, b2), greatest(a1, b1), greatest(a2, b2),
  a1 IS NOT NULL AND b1 IS NOT NULL AND a2 IS NOT NULL AND b2 IS NOT NULL);

CREATE MACRO pg.in_letters(x, letters) AS CASE letters WHEN 'upper' THEN upper(x) WHEN 'lower' THEN lower(x) ELSE x END;

-- `suffix` is 'TH', 'th' or NULL.
CREATE MACRO pg.with_ordinal(x, suffix) AS list_transform([x], lambda digits: digits || CASE WHEN suffix IS NULL THEN ''
  ELSE pg.in_letters(
    coalesce(CASE WHEN digits[-2] <> '1' THEN ['st', 'nd', 'rd'][CAST(digits[-1] AS INTEGER)] END, 'th'),
    CASE suffix WHEN 'TH' THEN 'upper' END)
END)[1];
