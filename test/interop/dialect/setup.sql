-- A value of each type at its edges, in rows that every list of statements may read.
CREATE TABLE awkward (
  id int PRIMARY KEY, small smallint, whole int, big bigint, money numeric(10,2), fine numeric(30,10), free numeric,
  single real, wide float8, flag boolean, word text, short varchar(5), fixed char(4), bytes bytea, day date,
  clock time, moment timestamp, instant timestamptz, span interval, token uuid, ints int[], words text[],
  doc jsonb, raw json
)
INSERT INTO awkward VALUES
  (1, 1, 7, 10000000000, 1234.50, 0.0000000001, 1.5, 1.5, 0.1, true, 'Ada', 'abc', 'ab', '\x00ff', '2024-02-29',
    '09:05:03.25', '2024-01-07 09:05:03.25', '2024-03-31 00:30:00+00', '1 day 02:00:00',
    'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', '{1,2,3}', '{a,b}',
    '{"k": 1, "o": {"p": "q", "n": 1.50}, "l": [1, 2, null]}', '{"k":1,  "k": 2, "o": { "p" : 1e2 }}'),
  (2, -32768, -7, -3, -7.05, -12345678901234567890.5, -2.5, -2.5, 1e21, false, 'São_Paulo 100%', '', '', '', '1999-12-31',
    '23:59:59.999999', '2024-12-30 23:59:59', '2024-10-27 01:30:00+00', '-1 mons',
    '00000000-0000-0000-0000-000000000000', '{}', '{"x y",NULL,""}', '[1, "two", {"k": 3}]', '[1 , "t\u00e9"]'),
  (3, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL,
    NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
  (4, 0, 0, 0, 0.00, 0, 0, 0, 0, true, '', 'a b ', 'abcd', 'abc', '0001-01-01',
    '00:00', '1970-01-01 00:00:00', '1969-12-31 23:59:59.5+00', '0',
    'ffffffff-ffff-ffff-ffff-ffffffffffff', '{NULL,5,5}', '{}', '{}', 'null'),
  (5, 32767, 2147483647, 9223372036854775807, 99999999.99, 2.675, 0.000012345, 'NaN', '-Infinity', false, 'O''Neil "\', '12',
    '12', '\x5c27', '2021-01-03', '12:00', '2000-02-29 12:00:00', '2023-06-15 12:00:00+02', '1 year 2 mons -3 days 04:05:06.5',
    '80000000-0000-4000-8000-000000000001', '{-1}', '{NULL}', '"text"', '-0.10'),
  (6, 3, 7, 4, 0.10, 100, 100, 0.1, 2.5, NULL, '12', 'Ada', 'Ada', '\x41', '2024-02-29',
    '09:05:03.25', '2023-06-15 12:00:00', '2024-03-31 01:00:00+00', '26:00:00',
    '7fffffff-0000-4000-8000-000000000001', '{3,2,1,2}', '{b,a,b}', '{"k": 10, "l": [], "": true}', '{"a": [true]}')
