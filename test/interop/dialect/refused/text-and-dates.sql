-- Text
'aa' ~ '(a)\1'
regexp_like('a', 'a', 'b')
'a' ~ '(?e)a'
' ' ~ '[[.space.]]'
convert_to('a', 'WIN1252')

-- Dates
timestamp '294270-01-01'
extract(year FROM date 'infinity')
extract(epoch FROM timestamp '40000-01-01')
timestamptz '2024-01-01 MSK'
now() AT TIME ZONE 'CET-1CEST'
t::date FROM (VALUES ('today')) v(t)
t::timetz FROM (VALUES ('12:00')) v(t)
* FROM generate_series(timestamp '2024-01-01', '2024-03-01', '1 mon -1 day')
to_char(interval '1 year', 'IW')
to_number('12', '9V9')
to_char(now(), repeat('x', 1001))
SET TIME ZONE 'Europe/Oslo'
to_char(now(), 'TZ')
to_char(now(), p) FROM (VALUES ('tz')) v(p)
* FROM generate_series(timestamptz '2024-01-01', '2024-01-05', '1 day 1 hour')
RESET TIME ZONE
