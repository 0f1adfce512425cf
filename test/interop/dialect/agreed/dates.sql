-- Input
'2024-01-05'::date, 'January 8, 1999'::date, '1/8/1999'::date, '01/02/03'::date, '1999-Jan-08'::date, 'Jan-08-1999'::date, '08-Jan-99'::date
'19990108'::date, '990108'::date, '1999.008'::date, 'J2451187'::date, 'January 8, 99 BC'::date, '8 sept 69'::date, 'Monday, 5 Jan 70'::date
'epoch'::date, ' infinity '::date, '-Infinity'::timestamp, 'epoch'::timestamptz, '4714-11-24 BC'::date, '5874897-12-31'::date
'2024-01-05T01:02:03Z'::timestamp, '2024-01-05 24:00'::timestamp, '2024-01-05 23:59:60'::timestamp, '20240105T010203'::timestamp
'2024-01-05 01:02:03.1234565'::timestamp, '2024-01-05 23:59:59.9999999'::timestamp, '2024-01-05 12:30 am'::timestamp, 'J2451187.5'::timestamp
'Fri Jan 05 01:02:03 2024 PST'::timestamptz, 'Fri, 05 Jan 2024 01:02:03 GMT'::timestamptz, '2024-01-05 01:02:03+0530'::timestamptz
'2024-07-05 01:02 america/new_york'::timestamptz, '2024-07-05 01:02 UTC+3'::timestamptz, '2024-07-05 01:02 CET'::timestamptz, '2024-07-05 Japan'::timestamptz
'2024-03-10 02:30 America/New_York'::timestamptz, '2024-11-03 01:30 America/New_York'::timestamptz, '1800-01-01 Europe/Oslo'::timestamptz = '1800-01-01 Europe/Oslo'
'0044-03-15 12:00+01 BC'::timestamptz, '0001-01-01 00:00+01'::timestamptz, '12345-07-01 12:00 Europe/Paris'::timestamptz, '2024-01-05 +02'::date
'04:05'::time, '040506'::time, '04:05 PM'::time, '24:00'::time, 'allballs'::time, 'T04:05:06.5'::time, '2003-04-12 04:05:06'::time, '5:06.5'::time
'04:05:06-8'::timetz, '040506-08'::timetz, '04:05 PST'::timetz, '2003-04-12 04:05:06 America/New_York'::timetz, '04:05+05:00:15'::timetz, '04:05'::timetz
'today'::date = current_date, 'tomorrow'::date - current_date, 'yesterday 10:00'::timestamp - current_date, 'now'::timestamptz = now()
'2024-02-30'::date
'2024-13-01'::date
'0000-01-01'::date
'4714-11-23 BC'::date
'2024-01'::date
''::date
'nonsense'::timestamp
'2024-01-05 25:00'::timestamp
'2024-01-05 13:00 pm'::timestamp
'2024-01-05 01:00+16'::timestamptz
'2024-01-05 01:00 Mars/Olympus'::timestamptz
'04:05 America/New_York'::timetz
t::date, t::timestamp, t::timestamptz FROM (VALUES ('2024-01-05'), ('2024-01-05T01:02:03.5Z'), ('2024-01-05 23:02:03-05:30'), ('Jan 5 2024'), (NULL)) v(t)
t::date FROM (VALUES ('2023-02-29')) v(t)
t::timestamp FROM (VALUES ('2023-02-28 24:30:00')) v(t)
t::time, t::interval FROM (VALUES ('01:02:03'), ('1:2'), ('24:00:00')) v(t)

-- Intervals as text
interval '1 year 2 months 3 days 4 hours 5 minutes 6.7 seconds', interval '@ 1 day 2 hours ago', interval '1-2', interval '3 4:05:06', interval '-1-2 +3 -4:05:06'
interval '1.5 years', interval '1.5 months', interval '1.5 weeks', interval '-1.5 days', interval '.5 h', interval '1h30m', interval '5', interval '2 centuries 1 millennium 3 decades'
interval 'P1Y2M3DT4H5M6.5S', interval 'P0001-02-03T04:05:06', interval 'P00010203T040506', interval 'PT-1.5H', interval 'P2W', interval '100:00:00', interval '10 ms 5 microseconds'
interval '1' year, interval '1' month, interval '1.5' day, interval '1' hour, interval '90' minute, interval '1.239' second(2), interval '1:02' minute to second
interval '1 2:03:04' day to hour, interval '1 2' day to hour, interval '1-2' year to month, interval(0) '1.5 s', '14 months 3 days'::interval::interval year
span::interval day, span::interval minute, span::interval(0), span::time, clock::interval, span::text FROM awkward
interval '1 day 1 day'
interval '1 fortnight'
interval '3000000000 days'
interval '1:60'
interval '200000000 years'

-- Casts and precision
day::timestamp, day::timestamptz, moment::date, moment::time, instant::date, instant::time, instant::timetz, instant::timestamp, clock::timetz, date(moment) FROM awkward
moment::timestamp(1), instant::timestamptz(0), clock::time(0), clock::timetz(1), timestamp(0) '1999-12-31 23:59:58.5', timestamp(0) 'infinity' FROM awkward
date_part('microseconds', current_timestamp(0))::int % 1000000, date_part('microseconds', localtime(0))::int % 1000000, now() <= clock_timestamp(), now() <= statement_timestamp()

CREATE TABLE rounded (a timestamp(0), b timestamptz(3), c time(1)[], d interval day to minute, e interval(0), f interval year)
INSERT INTO rounded SELECT moment + interval '0.5 s', instant + interval '0.0005 s', ARRAY[clock], span, span, '2' FROM awkward
* FROM rounded
a = '2024-01-07 09:05:03.6', coalesce(a, '2000-01-01 00:00:00.5'), e / 7, f + '1 day' FROM rounded
DROP TABLE rounded

-- Arithmetic
day + 1, 1 + day, day - 1, day - date '2000-01-01', day + span, span + day, day - span, day + clock, clock + day, day + timetz '23:00-05' FROM awkward
moment + span, span + moment, moment - span, instant + span, instant - span, moment - timestamp '2024-01-01', instant - moment, moment - day FROM awkward
clock + span, span + clock, clock - span, clock - time '12:00', timetz '23:00+02' + span, timetz '01:00+02' - span, time '24:00' - time '00:00' FROM awkward
span + span, span - interval '1 day', -span, span * 2, 1.5 * span, span * -0.3, span / 7, span / 0.3, span * id FROM awkward
justify_days(span * 40), justify_hours(span * 40), justify_interval(span), justify_interval(-span), justify_interval('1 mon -1 hour') FROM awkward
age(moment, timestamp '2020-01-31 12:00'), age(timestamp '2020-01-31', moment), age(instant, day), age(day) > '0', age(current_date) FROM awkward
date 'infinity' + 1, timestamp 'infinity' - interval '1 day', timestamptz '-infinity' + interval '1 mon', isfinite(date 'infinity'), isfinite(day), isfinite(span) FROM awkward
day + interval '1 mon', day + interval '30 days', moment - interval '1 mon', moment - 30 * interval '1 day', instant + interval '1 mon', instant + interval '720 hours',
  span + interval '1 day', span + interval '24 hours', id * interval '1 day', id * interval '24 hours' FROM awkward
max(moment + interval '1 mon'), max(moment + interval '30 days'), min(day) + interval '1 mon', min(day) + interval '30 days' FROM awkward
id FROM awkward WHERE day + interval '1 mon' > '2024-03-29' OR day + interval '30 days' > '2024-03-29'
day - '2023-01-01', moment + '1 day', span * '2', span + '1 hour', timestamp 'infinity'::time, timestamptz '-infinity'::time, moment::time FROM awkward
day + '1' FROM awkward
clock + '1 hour' FROM awkward
span / 0 FROM awkward
date 'infinity' - date '2020-01-01'
timestamptz 'infinity' - now()
date '2020-01-01' + 2147483647
timestamp '2020-01-01' + interval '1000000 years'
timestamp '2020-01-01' - interval '10000 years'
interval '1 year' * 1e10
date '5000000-01-01'::timestamp
interval '1 mon -1 day' = interval '29 days', interval '1 day -1 hour' < interval '23:30', interval '1 day' IN ('24 hours', '1 min'), interval '1 day -1 hour' IN ('23 hours')
i FROM (VALUES (interval '1 day -2 hours'), ('23 hours'), ('1 mon -29 days'), ('2 days')) v(i) ORDER BY i
SELECT DISTINCT span - interval '3 hours' FROM awkward WHERE id <> 6 ORDER BY 1 DESC
SELECT interval '1 day -2 hours' AS i UNION ALL SELECT '23 hours' ORDER BY i
day, day > timestamp '2024-02-28 12:00', day >= timestamp '2024-02-29 00:00:01', day < timestamp '2024-02-29 00:00:01', day <= timestamptz '2024-02-28 23:59', day = timestamp '2024-02-29',
  day = timestamp '2024-02-29 01:00', day < timestamptz 'infinity', timestamp '1999-12-31' <= day, moment > NULL::timestamptz FROM awkward
(day, day + 5) OVERLAPS (date '2024-03-01', interval '1 day'), (moment, span) OVERLAPS (instant, NULL::timestamptz), (clock, time '10:00') OVERLAPS (time '10:00', time '09:30') FROM awkward
a, b, c, d, (a, b) OVERLAPS (c, d) FROM (VALUES (time '1:00'), ('2:00'), (NULL)) w(a), (VALUES (time '1:00'), ('3:00'), (NULL)) x(b), (VALUES (time '1:00'), ('2:00'), (NULL)) y(c), (VALUES (time '0:00'), ('3:00'), (NULL)) z(d)

-- Fields
extract(year FROM day), extract(quarter FROM day), extract(week FROM day), extract(isoyear FROM day), extract(doy FROM day), extract(epoch FROM day), extract(julian FROM day) FROM awkward
extract(second FROM moment), extract(milliseconds FROM moment), extract(microseconds FROM moment), extract(epoch FROM moment), extract(epoch FROM instant), extract(julian FROM moment) FROM awkward -- by value
extract(second FROM moment), extract(milliseconds FROM clock), extract(epoch FROM instant), extract(epoch FROM span), extract(epoch FROM clock), extract(hour FROM span) FROM awkward
u, date_part(u, d), date_part(u, d::timestamp), date_part(u, d::timestamptz)
  FROM unnest('{year,isoyear,decade,century,millennium,quarter,MONTHS,w,day,dow,isodow,doy,hour,min,sec,ms,us,epoch,julian}'::text[]) u,
  unnest('{2000-12-31,2001-01-01,0001-01-01,0001-12-31 BC,0011-06-01 BC,0101-01-01 BC,1001-01-01 BC,1582-10-10,infinity,-infinity}'::date[]) d
u, span, date_part(u, span * 1001), date_part(u, -span)
  FROM awkward, unnest('{year,decade,century,millennium,quarter,month,day,hour,minute,second,milliseconds,microseconds,epoch}'::text[]) u
u, date_part(u, timetz '04:05:06.5-03:30') FROM unnest('{hour,minute,second,timezone,timezone_h,timezone_minute,epoch}'::text[]) u
date_part('year', moment), date_part('epoch', moment), date_part('epoch', instant), date_part('year', instant) FROM awkward
extract(month FROM date 'infinity'), date_part(NULL, now()), date_part('hour', date '2024-01-01'), date_part('year', timestamp '-infinity')
extract(hour FROM date '2024-01-01')
extract(dow FROM interval '1 day')
extract(timezone FROM timestamp '2024-01-01')
date_part('fortnight', now())
date_part(word, moment) FROM awkward
u, t, date_trunc(u, t), date_trunc(u, t::timestamptz), date_trunc(u, t::timestamptz, 'Asia/Kathmandu')
  FROM unnest('{microseconds,milliseconds,second,minute,hour,day,week,month,quarter,year,decade,century,millennium}'::text[]) u,
  unnest('{2000-12-31 23:59:59.999999,1961-01-01 01:02:03.456789,0044-03-15 12:30:30.5555 BC,infinity}'::timestamp[]) t
u, span, date_trunc(u, span * 1001.01) FROM awkward, unnest('{milliseconds,second,minute,hour,day,month,quarter,year,decade,century,millennium}'::text[]) u
date_trunc('month', day), date_trunc('WEEK', moment), date_trunc('hour', instant), date_trunc('hour', clock) FROM awkward
date_trunc('day', instant), count(*) FROM awkward GROUP BY date_trunc('day', instant) HAVING date_trunc('day', instant) + interval '1 day' > '2000-01-01' ORDER BY date_trunc('day', instant)
date_trunc('week', interval '1 day')
date_trunc('nope', now())
date_bin('15 minutes', moment, '2001-01-01 00:02:30'), date_bin('7 days', instant, '2030-01-01'), date_bin('1 hour', timestamp 'infinity', '2001-01-01') FROM awkward
date_bin('1 month', now(), now())
date_bin('0', now(), now())

-- Making values
make_date(2024, 2, 29), make_date(-44, 3, 15), make_time(24, 0, 0), make_time(1, 2, 3.4567895), make_timestamp(2024, 1, 2, 23, 59, 60), make_date(NULL, 1, 1), make_time(id, NULL, 1) FROM awkward
make_timestamptz(2024, 7, 2, 3, 4, 5.5), make_timestamptz(2024, 7, 2, 3, 4, 5, 'Europe/Oslo'), make_timestamptz(2024, 7, 2, 3, 4, 5, '+05:30'), make_timestamptz(2024, 7, 2, 3, 4, 5, 'EST')
make_interval(), make_interval(1, 2, 3, 4, 5, 6, 7.5), make_interval(days => id, secs => -0.25) FROM awkward
make_date(2023, 2, 29)
make_date(0, 1, 1)
make_time(24, 0, 1)
make_timestamptz(2024, 7, 2, 3, 4, 5, '5')
to_timestamp(0), to_timestamp(1700000000.1234565), to_timestamp(-1e10), to_timestamp('infinity'), to_timestamp(whole), 'epoch'::timestamptz + whole * interval '1 second' FROM awkward
to_timestamp('NaN')
to_timestamp(1e20)

-- Zones
instant AT TIME ZONE 'UTC', instant AT TIME ZONE 'europe/oslo', moment AT TIME ZONE 'Asia/Kolkata', instant AT TIME ZONE 'PDT', moment AT TIME ZONE '+05:30', instant AT TIME ZONE interval '-08:00' FROM awkward
z, instant AT TIME ZONE z, moment AT TIME ZONE z FROM awkward, unnest('{UTC,cet,Europe/Oslo,GMT-3,Etc/GMT+5,NULL}'::text[]) z
timetz '23:00+02' AT TIME ZONE 'UTC', timetz '23:00+02' AT TIME ZONE 'Asia/Tokyo', time '01:00' AT TIME ZONE interval '-3 hours', date '2024-01-01' AT TIME ZONE 'EST', timestamp 'infinity' AT TIME ZONE 'Europe/Oslo'
now() AT TIME ZONE 'Mars/Olympus'
instant AT TIME ZONE word FROM awkward
now() AT TIME ZONE interval '1 day'

-- Series
* FROM generate_series(timestamp '2024-01-31', '2024-05-01', '1 month')
* FROM generate_series(date '2024-01-03', date '2024-01-01', '-1 day') WITH ORDINALITY
id, generate_series(moment, moment + interval '1 hour', '25 min') FROM awkward
id, t, u FROM awkward, generate_series(moment, moment + interval '2 days', id * interval '1 day') t, generate_series(instant, instant, '1 hour') u
* FROM generate_series(timestamp '2024-01-31', '2024-01-01', '1 day')
* FROM generate_series(timestamp '2024-01-31', '2024-05-01', '0')

-- Where the clocks change
SET TIME ZONE 'America/New_York'
timestamptz '2021-03-14 02:30', timestamptz '2021-11-07 01:30', timestamptz '1800-01-01', timestamptz '0044-03-15 BC', timestamptz '2100-07-01', timestamptz 'infinity', instant, instant::date, instant::timetz, day::timestamptz FROM awkward
t, t + interval '1 day', t - interval '1 day', t + interval '24 hours', t + interval '1 mon -30 days 1 hour', t - timestamptz '2021-03-13', age(t, timestamptz '2021-03-13')
  FROM unnest('{2021-03-13 02:30,2021-03-15 02:30,2021-02-14 02:30,2021-11-06 01:30,2021-11-08 01:30,2021-11-07 01:30-04,2021-10-07 01:30,infinity}'::timestamptz[]) t
t, date_trunc('hour', t), date_trunc('day', t), date_trunc('year', t), extract(hour FROM t), extract(timezone FROM t), extract(timezone_hour FROM t), t::timestamp, t::timestamptz(0)
  FROM generate_series(timestamptz '2021-11-07 00:10', '2021-11-07 03:00', '40 min') t
* FROM generate_series(timestamptz '2021-11-05 01:30', '2021-11-09', '1 day')
* FROM generate_series(timestamptz '2021-03-12 02:30', '2021-03-17', '1 day')
* FROM generate_series(timestamptz '2021-11-05 01:30', '2021-11-07 01:45-04', '1 day')
* FROM generate_series(timestamptz '2022-01-31', '2021-09-01', '-1 month')
t::timestamptz FROM (VALUES ('2021-11-07 01:30:00'), ('2021-03-14 02:30:00'), ('2021-07-01'), ('2021-07-01 00:00:00Z'), ('July 1 2021')) v(t)
'today'::timestamptz = date_trunc('day', now()), '04:05'::timetz, time '04:05'::timetz, make_timestamptz(2021, 11, 7, 1, 30, 0), to_timestamp(0)
t, t > timestamptz '2021-03-14 03:15', t <= timestamptz '2021-03-14 03:15', t = timestamptz '2021-03-14 03:30', timestamptz '2021-11-07 01:45-04' < t, t::date >= timestamptz '2021-03-14 00:00'
  FROM unnest('{2021-03-14 01:59,2021-03-14 02:30,2021-03-14 03:10,2021-03-14 03:30,2021-11-07 01:30,infinity,NULL}'::timestamp[]) t
max(instant) + max(span), to_char(min(instant), max('YYYY')), date_trunc(min('day'), max(instant)), max(moment) AT TIME ZONE max('UTC'), (SELECT max(instant)) - (SELECT interval '1 day') FROM awkward
id, instant + lag(span) OVER (ORDER BY id), (SELECT a.instant + b.span FROM awkward b WHERE b.id = a.id), moment < (SELECT timestamptz '2024-01-01') FROM awkward a
instant + interval '1 day', to_char(instant + interval '1 day', 'Dy'), count(*) FROM awkward GROUP BY instant + interval '1 day' HAVING max(instant) + interval '1 mon' > min(moment)
t + interval '1 day', t + interval '24 hours' FROM unnest('{2021-03-13 12:00}'::timestamptz[]) t
SET TIME ZONE 'America/Sao_Paulo'
date '2018-11-04'::timestamptz, date_trunc('day', timestamptz '2018-11-04 12:00'), timestamptz '2018-11-03' + interval '1 day', timestamptz '2018-02-17 23:30', date '2018-11-04' = timestamptz '2018-11-04 01:00'
SET TIME ZONE 'GMT-02:00'
instant, instant + span, date_trunc('day', instant), extract(timezone FROM instant), moment::timestamptz, moment < instant FROM awkward
RESET TIME ZONE
