* FROM awkward
-- Integers
7 / 2, -7 / 2, 7 % 3, -7 % 3, 7 % -3, 2147483648 / 2, 1::int2 + 1::int2, 1::int2 * 2, 1 - 1::int8, - 2147483648, +1
id, whole / 2, whole % 4, big / id, big % id, small / 2::int2, -whole, @ whole, abs(big) FROM awkward
whole + 1 FROM awkward
big * 2 FROM awkward
small - 1::int2 FROM awkward
-small FROM awkward
abs(small) FROM awkward
1 / 0
1 % 0
id / whole FROM awkward
id % whole FROM awkward
NULL::int / 0, NULL::numeric / 0, NULL::float8 / 0, 1 / NULL::int
(-2147483648) / -1
(-2147483648) % -1, mod(-9223372036854775808, -1)
id FROM awkward WHERE whole <> 0 AND 14 / whole > 1
sum(14 / whole) FILTER (WHERE whole <> 0), max(CASE WHEN whole <> 0 THEN 14 / whole END) FROM awkward
5 & 3, 5 | 3, 5 # 3, ~5, 1 << 4, 1 << 31, -1 << 1, 1 << 32, 1 << -1, -16 >> 2, 16 >> 33, 1::int8 << 63, 1::int2 << 15
whole & 255, big | whole, small # 1::int2, ~small, whole << id, big << id, small << id, big >> id, small >> id FROM awkward
gcd(-4, 6), lcm(4, -6), gcd(0, 0), lcm(0, 5), gcd(big, 10), gcd(12.0, 18), lcm(1.5, 2), factorial(5), factorial(30) FROM awkward
lcm(2147483647, 2)
factorial(-1)
-- Floats
wide + 1, wide * 2, wide / 3, wide - single, single + single, single * 2, single / 2::real, -wide, abs(single) FROM awkward
0.1::float8 + 0.2, 1::real / 3::real, 1::real + 1, 1::real * 1.5, 'NaN'::float8 / 0, 'Infinity'::float8 * 2 + 1
1::float8 / 0
1e308::float8 * 10
1e308::float8 + 1e308::float8
1e308::float8 / 1e-10
1e38::real * 10::real
wide * 1e300 - 1 FROM awkward
wide * id + 1, count(*) FROM awkward GROUP BY wide * id
1e15::float8, 1e14::float8, 123456789012345678::float8, 1e-5::float8, 0.0001::float8, '-0'::float8, 5e-324::float8
1e6::real, 100000::real, 1234567::real, 0.1::real, 1e-5::real, 16777217::real, 3.4e38::real, 0.1::real::float8
1e400::float8
1e39::real
1e-400::float8
wide::real FROM awkward
1e300::float8::real
round(wide), round(2.5::float8), round(-3.5::float8), ceil(wide), ceiling(single), floor(wide), trunc(wide), sign(wide) FROM awkward
round(7), trunc(7), ceil(7), floor(big), sign(whole), sign('NaN'::float8), round(7, 1), trunc(big, -1) FROM awkward
round(1.5::float8, 1)
sqrt(2), |/ 25, ||/ 27, cbrt(-8), exp(1), ln(10), log(1000), log10(0.001::float8), pi(), degrees(1), radians(180)
2 ^ 10, power(2, -1), pow(-8, 3), 0 ^ 0, power('NaN'::float8, 0), power(1, 'NaN'::float8), power('-Infinity'::float8, 3)
sqrt(-1)
sqrt(-1.0)
ln(0)
ln(-1.0)
log(0.0)
log(1.0, 5)
exp(1000)
exp(-1000)
0 ^ -1
(-8) ^ 0.5
power(-8::float8, 0.5)
10 ^ 400
sin(1), cos(1), tan(1), cot(1), cot(0), asin(1), acos(0), atan(1), atan2(1, 2), sinh(1), cosh(1), tanh(1), asinh(1), acosh(2), atanh(0.5), atanh(1)
sind(30), cosd(60), tand(45), cotd(45), sind(180), cosd(90), tand(90), sind(-390), sind(10), asind(0.5), acosd(0.5), atand(1), atan2d(1, 1)
asin(2)
acosd(2)
acosh(0)
atanh(2)
sin('Infinity'::float8)
width_bucket(5.35, 0.024, 10.06, 5), width_bucket(-1, 0, 10, 5), width_bucket(10, 0, 10, 5), width_bucket(3, 10, 0, 5), width_bucket(0.3, 0, 1, 10), width_bucket(NULL, 0, 1, 0)
width_bucket(money, 0, 2000, 4), width_bucket(wide, 0, 5, 2), width_bucket(whole, ARRAY[0, 7, 100]) FROM awkward
width_bucket(1, 0, 10, 0)
width_bucket(1, 2, 2, 3)
-- Numeric
1.50 + 1, 1.5 * 1.50, 1.00 - 1, 7.5 % 2, -7.5 % 2, 1e3, 1.5e-3, .5, 5., -0.0, 99999999999999999999 + 1, 0.1 + 0.2
money + 1, money * money, money * 1.075, money - fine, money % 3, -money, abs(fine), money * whole, big + 0.5, big::numeric * 10 FROM awkward
free + 1, free * 2, free * free, free - money, free % 2, abs(free), free * 0.25 FROM awkward -- by value
1 / 3.0, 10 / 4.0, 0.3 / 0.1, money / 3, free / 7, whole / 2.0, big / 1000.0, 100.0 * id / 7 FROM awkward
1.0 / 0
1.5 % 0
floor(0.3 / 0.1), 29 / 100.0 * 100 >= 29, floor(29 / 100.0 * 100), ceil(7 / 100.0 * 100), 100.1 / 1 - 100, 7 / 2.0 = 3.5, (7 / 2.0) % 2
floor(1711845299.999999 / 300), floor(free / 0.1), ceil(free / 0.5), trunc(money / 0.05) FROM awkward
round(2.5), round(-2.5), round(2.675, 2), round(1.5, 3), round(9.99, 1), round(1250.0, -2), round(95.1, -2), round(0.5, -5), round(1.5, NULL)
round(money), round(money, 1), round(fine, 2), round(free, 2), round(money, -1), round(money / 3, 2), round(money / 7 * 100, 1), round(1.005 / 1, 2) FROM awkward
round(money, id - 2), trunc(money, id - 2) FROM awkward -- by value
round(0.00006 / 1, 2), round(0.00006::float8::numeric, 2), (0.00006::float8)::numeric(10,2), round(1 / 3.0, 20)
trunc(money), trunc(money, 1), trunc(money, 4), trunc(fine, -3), trunc(free, 3), trunc(money / 3, 2), trunc(0.29 / 1, 2) FROM awkward
ceil(money), floor(money), ceil(9.5), floor(-9.5), ceil(free), floor(fine), sign(money), sign(free), sign(money / 2) FROM awkward
div(9, 4), div(-9.5, 2), mod(9, 4), mod(9.5, 2), div(money, 0.07), div(big, 3), div(12345678901234567890123, 7) FROM awkward
div(1, 0)
sqrt(2.0), sqrt(1.21), exp(1.0), ln(2.0), log(100.0), log(2, 8), log10(1000.0), power(2, 0.5), 1.1 ^ 2, power(money, 2), floor(log(10, 1000)) FROM awkward
(2::numeric ^ 62)::bigint, (10 ^ 2.0)::int
scale(1.50), scale(money), scale(7), min_scale(1.500), min_scale(free), trim_scale(1.500), trim_scale(money), trim_scale(100) FROM awkward
'NaN'::numeric, 'Infinity'::numeric, 'NaN'::numeric + 1, 'NaN'::numeric > 1, '-Infinity'::numeric < 0, 1e50, 1e-50
ARRAY[1, 2.5], '{1,2.25}'::numeric[], CASE WHEN true THEN 1 ELSE 0.5 END, greatest(1, 0.5), coalesce(1.50, 2.25)
VALUES (1), (2.5)
-- Casts
2.5::int, (-2.5)::int, 2.5::float8::int, 3.5::real::int, 0.5::int8, (5 / 2.0)::int, true::int, 2::boolean, 0::boolean
money::int, free::int8, money::float8, free::float8, fine::float8, money::real, free::real, big::float8, whole::real, big::numeric FROM awkward
1234.56::numeric(38,18)::float8 = 1234.56::float8, 0.1::float8::numeric, 0.1::real::numeric, (0.1::float8 + 0.2)::numeric, 1e21::float8::numeric
wide::numeric, single::numeric FROM awkward
money::numeric(12,1), free::numeric(10,3), 1.005::numeric(4,2), '1.005'::numeric(4,2), 0.5::numeric(1,1), (-0.5)::numeric(2,2), 7::numeric(5)  FROM awkward
money::numeric(4,2) FROM awkward
9.995::numeric(3,2)
100::numeric(3,1)
big::int FROM awkward
whole::int2 FROM awkward
wide::int8 FROM awkward
'NaN'::float8::int
fine::int8 FROM awkward
' 12 '::int, '+5'::int2, '1e3'::float8, ' 1.5 '::numeric, 'inf'::real, 'yes'::bool, 'of'::bool, '  T '::bool
'1.5'::int
''::int
'99999999999'::int
'abc'::numeric
'o'::bool
word::int FROM awkward
word::int, word::numeric, word::float8, word::numeric(5,1), short::text FROM awkward WHERE id = 6
small::text, money::text, free::text, wide::text, single::varchar, flag::text, flag::varchar(1), whole::char(3), token::text FROM awkward
true::int8
1.5::boolean
day::int FROM awkward
int4('12'), float8(1), text(1), int8(2.5), bool(1), CAST(1 AS dec(3,1)), 1::float(10), 1::float(30), 1::pg_catalog.int8
1::nope
1 + true
1 + 'a'
1 + 'a'::text
1.5::float8 % 2
abs('-1'), '1' + 1, 1.5 + '1.25', '2' * 2.5::float8, 2 ^ '2'
-- Identifiers and types
'A0EEBC999C0B4EF8BB6D6BB9BD380A11'::uuid, '{a0eebc99-9c0b4ef8-bb6d6bb9-bd380a11}'::uuid, length(gen_random_uuid()::text), gen_random_uuid() = gen_random_uuid()
token, token > '80000000-0000-0000-0000-000000000000' FROM awkward ORDER BY token
'abc'::uuid
token = word FROM awkward
pg_typeof(1)::text, pg_typeof(1.5)::text, pg_typeof('a')::text, pg_typeof(NULL)::text, pg_typeof(short)::text, pg_typeof(fixed)::text, pg_typeof(ints)::text, pg_typeof(instant)::text FROM awkward
pg_typeof(sum(id)), pg_typeof(avg(wide)) FROM awkward
pg_sleep(0.001), pg_sleep(NULL), pg_sleep(-1)
num_nulls(1, NULL, 'a'), num_nonnulls(small, flag, doc), num_nulls(VARIADIC ARRAY[1, NULL]) FROM awkward
