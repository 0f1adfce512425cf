-- to_char of dates
to_char(moment, 'YYYY-MM-DD HH24:MI:SS.MS'), to_char(day, 'Mon DD, YYYY HH12 AM 100%'), to_char(instant, 'FMDay, FMDDth FMMonth YYYY "at" FMHH:MI pm TZ'), to_char(clock, 'HH24:MI:SS.US'), to_char(moment, ''), to_char(moment, NULL) FROM awkward
t, to_char(t, 'YYYY YYY YY Y Y,YYY CC BC b.c. IYYY IYY IY I IW ID IDDD DDD D W WW Q J RM rm MONTH month DY dy Day TMMonth SSSS FF1 FF4 A.M. TZ OF \"x\" "a\"b"'), to_char(t, 'YYYY-MM-DD')
  FROM unnest('{2021-01-03 00:00:01.987654,2024-12-30 12:00,0044-03-15 BC,0001-01-01,12345-06-07 23:00,infinity}'::timestamp[]) t
p, to_char(moment, p), to_char(instant, p) FROM awkward, unnest(ARRAY['YYYY-MM', 'FMMonth Day TMDAY ddth', '', 'FMHH24 "h" OF', NULL]) p
to_char(span, 'YYYY MM DD HH24:MI:SS.MS HH12 AM DDD SSSS'), to_char(-span, 'YYYY YY MM DD HH24:MI:SS.US HH RM Q W WW CC') FROM awkward
to_char(interval '1 day', 'Day')
to_char(interval '1 day', p) FROM (VALUES ('Day')) v(p)

-- to_date and to_timestamp
to_date('05 Dec 2000', 'DD Mon YYYY'), to_date('2000+   JUN', 'YYYY/MON'), to_date('20000-1116', 'YYYY-MMDD'), to_date('95', 'YY'), to_date('44 BC', 'YYYY BC'), to_date('', ''), to_date('21 05', 'CC YY')
to_date('2006-42-4', 'IYYY-IW-ID'), to_date('2024 366', 'YYYY DDD'), to_date('2451187', 'J'), to_date('1,999 xi 3rd', 'Y,YYY RM DDth'), to_date('2024 10', 'YYYY WW'), to_date('Friday 2024Q1', 'Day YYYY"Q"Q')
to_timestamp('2024-01-05 13:02:03.5', 'YYYY-MM-DD HH24:MI:SS.US'), to_timestamp('12:3 am', 'HH:MI AM'), to_timestamp('2024-01-05 10 -03:30', 'YYYY-MM-DD HH24 TZH:TZM'), to_timestamp('2024 1.256', 'YYYY SS.FF2'), to_timestamp('2024-01-05T01:02:03Z', 'YYYY-MM-DD"T"HH24:MI:SS"Z"')
t, to_date(t, 'YYYY-MM-DD'), to_timestamp(t, 'YYYY-MM-DD HH24:MI:SS') FROM unnest(ARRAY['2024-02-29', '2024-02-29 23:59:59', '24-2-9 1:2', ' 2024/02/29', '0000-01-01', NULL]) t
t, to_timestamp(t, 'Mon DD, YYYY HH12:MI:SS.MS AM') FROM unnest(ARRAY['Jan 05, 2024 12:00:00.500 AM', 'DEC 05, 2024 12:00:00.050 PM', 'jan 5 2024 1:00:00.5 pm']) t
to_date(t, 'YYYYMMDD') FROM (VALUES ('20230229')) v(t)
to_timestamp(t, 'YYYYMMDD HH24MISS') FROM (VALUES ('20230228 235960')) v(t)
to_timestamp(t, 'YYYYMMDD HH24') FROM (VALUES ('20230228 24')) v(t)
to_timestamp(t, 'YYYYMMDD HH12 AM') FROM (VALUES ('20230228 00 AM')) v(t)
to_date('2024-xx', 'YYYY-MM')
to_date('2024 1 1', 'IYYY MM DD')
to_date('1 2', 'MM MM')
to_date('12', 'YYYYMM')
to_timestamp('13', 'HH')

-- Numbers
to_char(money, 'FM999,999,990.00'), to_char(money, '$9G999D9'), to_char(whole, '0000'), to_char(big, 'FM9,999,999,999,999,999,999'), to_char(free, 'FM9.999'), to_char(wide, '990.99%'), to_char(single, '9.99'), to_char(money / 3, '9999.999'), to_char(small, '') FROM awkward
n::float8, to_char(n, 'S999'), to_char(n, '999.9S'), to_char(n, '999MI'), to_char(n, 'PL999'), to_char(n, 'SG999'), to_char(n, '999PR'), to_char(n, 'FM999th'), to_char(n, 'RN'), to_char(n, 'FMrn'), to_char(n, '99V99'), to_char(n, '9.99EEEE'), to_char(n, 'L999'), to_char(n, '"n="9 9 9')
  FROM unnest('{0,0.5,-0.04,12,-485,999.95,1234}'::numeric[]) n
p, to_char(-12.5, p), to_char(0.5::float8, p) FROM unnest(ARRAY['999', 'FM0.00', NULL]) p
to_number('12,454.8-', '99G999D9S'), to_number('<12.50>', '99.99PR'), to_number('$1,234.56', 'L9,999.99'), to_number(' 42nd', '99th'), to_number('1.239', '9.99'), to_number('-0', '9'), to_number('1', '')
to_number(t, '9,999.99') FROM unnest(ARRAY['1,234.56', '-12.5', '7', NULL]) t
to_char(1, '9.9.9')
to_char(1, 'S9MI')
to_number('x', '9')

SET TIME ZONE 'America/St_Johns'
to_char(instant, 'YYYY-MM-DD HH24:MI OF TZH:TZM FMOF'), to_char(day, 'YYYY-MM-DD HH24') FROM awkward
t, to_timestamp(t, 'YYYY-MM-DD HH24:MI'), to_timestamp('2021-11-07 01:30', 'YYYY-MM-DD HH24:MI') FROM unnest(ARRAY['2021-03-14 02:30', '2021-11-07 01:30', '2021-11-7 1:30']) t
RESET TIME ZONE
