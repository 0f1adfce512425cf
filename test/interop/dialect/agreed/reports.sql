-- Longer statements, in which the families meet as they do in reports and applications.
id + id + id + id + id + id + id + id + id + id + id + id + id + id + id + id + id + id + id + id + id + id + id + id + id + id + id + id + id + id FROM awkward
money + money + money + money + money + money + money + money + money + money + money + money + money + money + money + money + money + money + money + money + money + money + money + money + money + money + money + money + money FROM awkward
money / 2 + money / 3 + money / 4 + money / 5 + money / 6 + money / 7 + money / 8 + money / 9 + money / 10 + money / 11 + money / 12 + money / 13 + money / 14 + money / 15 FROM awkward
sum(money) / count(*) + avg(id) * 2 - max(money) / 3 + min(money) / 7 + sum(id) / 2.0 + avg(small) + avg(whole) FROM awkward
1000000 / id / id / id / id / id / id / id / id / id / id / id / id, 1e6 / id / id / id / id / id / id / id / id / id / id, wide / id / id / id / id / id / id / id / id / id / id FROM awkward
money * 1.1 * 1.1 * 1.1 * 1.1 * 1.075 * 0.9999 * 1.0000001 * 3.14159265358979 * id FROM awkward
big::numeric * big::numeric, sum(big) OVER () * 1.5, sum(big) OVER () + 0.0000000001 FROM awkward
round(100.0 * count(*) FILTER (WHERE flag) / nullif(count(*), 0), 2), round(avg(wide)::numeric, 1), (sum(money) / nullif(sum(id), 0))::numeric(18,4), round(sum(money)::numeric / count(*), 2) FROM awkward WHERE id IN (1, 6)
6371 * 2 * asin(sqrt(power(sin(radians(id - 3) / 2), 2) + cos(radians(id)) * cos(radians(3)) * power(sin(radians(small % 7 - 1) / 2), 2))) FROM awkward
exp(sum(ln(id))), exp(avg(ln(id::numeric))), sqrt(sum(power(id - 3.5, 2))), round(exp(sum(ln(id))))::int, log(2, count(*) + 2) FROM awkward
floor(random() * 0)::int, (random() * 0)::numeric(3,1), round(random()::numeric * 0, 2), random() < 2, trunc(random() * 0 + 1) / id, CASE floor(random()) WHEN 0 THEN 'a' END FROM awkward
count(DISTINCT r) > 1 FROM (SELECT round(random()::numeric, 6) r FROM generate_series(1, 100)) t
count(*) FROM (SELECT (ARRAY['a', 'b'])[1 + floor(random() * 2)::int] x, (ARRAY[1,2,3])[ceil(random() * 3)] y FROM generate_series(1, 3000)) t WHERE x IS NULL OR y IS NULL
count(DISTINCT gen_random_uuid()), count(DISTINCT md5(random()::text)), count(DISTINCT (random() * 1e15)::bigint::text) FROM generate_series(1, 100)
to_timestamp(floor(extract(epoch FROM instant) / 300) * 300), (extract(epoch FROM instant) * 1000)::bigint, extract(epoch FROM span) / 3600, round(extract(epoch FROM span) / 86400.0, 2) FROM awkward
1.5 * span, span / 2.0, money * interval '1 second', id / 2.0 * interval '1 day', to_char(money / 3, 'FM999990.00'), to_char(avg(id) OVER (), '9.999') FROM awkward
'1' + '1'
'a' = 'a', 'a' < 'b', NULL + 1, 1 = '1', true = 't', 'a' || 'b', 'a' IN ('a', 'b'), 'a' = ANY ('{a}'), NULL IN (1)
length(NULL), abs(NULL), sum(NULL::int), array_agg('a'::text), count('a')
sum('1')
pg_typeof(1) = pg_typeof(2), pg_typeof(1.0 / 3), pg_typeof(ROW(1)), pg_typeof(now()), ARRAY[pg_typeof(1)]::text, coalesce(pg_typeof(1)::text, 'a')
x FROM (SELECT pg_typeof(1) x) t
1 OPERATOR(pg_catalog.+) 2, 1 OPERATOR(pg_catalog.=) 1, pg_catalog.abs(-1), 1 != 2
id FROM ONLY awkward
a.count FROM (SELECT count(*) FROM awkward) a
count(a.*), count(DISTINCT a.*) FROM (SELECT id FROM awkward) a
(SELECT ARRAY[1, 2])[1], (ARRAY[ROW(1, 'a')])[1], (SELECT ROW(1, 2))
x FROM (SELECT 1) AS t(x) WHERE x IN (VALUES (1), (2)) AND EXISTS (TABLE awkward)
id FROM awkward a WHERE id = (SELECT max(id) FROM awkward b WHERE b.flag IS NOT DISTINCT FROM a.flag) ORDER BY (SELECT -a.id)
flag, (SELECT count(*) FROM awkward b WHERE b.flag = a.flag), max(id) FROM awkward a GROUP BY flag HAVING max(id) > (SELECT min(id) FROM awkward b WHERE b.flag = a.flag)
(SELECT word FROM awkward b WHERE b.id = a.small) w, count(*) FROM awkward a GROUP BY 1 ORDER BY 1
(SELECT word FROM awkward b WHERE b.id = a.small) w, count(*) FROM awkward a GROUP BY (SELECT word FROM awkward b WHERE b.id = a.small)
DISTINCT (SELECT a.whole) FROM awkward a ORDER BY (SELECT a.whole)
CASE WHEN id IN (SELECT small FROM awkward) THEN 1 END AS k, count(*) FROM awkward GROUP BY CASE WHEN id IN (SELECT small FROM awkward) THEN 1 END
id > 2.5, count(*) FROM awkward GROUP BY id > 2.5
whole > 2.5, whole IN (1.5, 7), whole = ANY (ARRAY[7]) FROM awkward GROUP BY whole
a.id % 2 = 0, count(*) FROM awkward a GROUP BY id % 2
date_trunc('month', moment)::date, to_char(date_trunc('month', moment), 'YYYY'), upper(left(word, 1)) || '.', count(*) FROM awkward GROUP BY date_trunc('month', moment), left(word, 1)
(doc ->> 'k')::int + 1, (doc ->> 'k')::numeric / 2, count(*) FROM awkward GROUP BY doc ->> 'k'
(id, flag) = (1, true), ARRAY[id % 2] || 1, 1 = ANY (ARRAY[id % 2]) FROM awkward GROUP BY id, ARRAY[id % 2]
coalesce(word, 'all'), sum(id) FROM awkward GROUP BY ROLLUP (word) ORDER BY grouping(word), word
flag, flag, 1 FROM awkward GROUP BY ROLLUP (1, 2)
'k' AS c, flag, count(*) FROM awkward GROUP BY ROLLUP (1, 2)
* FROM (SELECT flag, count(*) FROM awkward GROUP BY ROLLUP (flag)) t WHERE flag IS NULL
id, x FROM awkward a, LATERAL (VALUES (a.id * 2), (a.whole)) v(x) WHERE id < 3
id, e.key, k FROM awkward a CROSS JOIN LATERAL jsonb_each(CASE WHEN jsonb_typeof(doc) = 'object' THEN doc END) e LEFT JOIN LATERAL jsonb_array_elements(CASE WHEN jsonb_typeof(e.value) = 'array' THEN e.value END) k ON true
id, e FROM awkward, jsonb_array_elements(doc) e WHERE id = 2
id, e FROM awkward, jsonb_array_elements(doc) e WHERE jsonb_typeof(doc) = 'array'
id, jsonb_array_elements(doc) FROM awkward WHERE jsonb_typeof(doc) = 'array'
id, x FROM awkward, LATERAL (SELECT 14 / whole x) l WHERE whole <> 0
id, (SELECT 14 / whole) FROM awkward WHERE whole <> 0
id FROM awkward WHERE jsonb_typeof(doc) = 'array' AND EXISTS (SELECT FROM jsonb_array_elements(doc) e WHERE e = '1')
id FROM awkward WHERE word ~ '^\d+$' AND word::int > 5
id FROM awkward WHERE CASE WHEN word ~ '^\d+$' THEN word::int > 5 END
n FROM (SELECT word::int n FROM awkward WHERE word ~ '^\d+$') t WHERE n > 5
a.id FROM awkward a JOIN awkward b ON a.id = b.id AND b.id = 6 WHERE b.word::int > 5
id FROM awkward WHERE whole = 0 OR 14 / whole > 1
id, whole = 0 OR 14 / whole > 1, whole <> 0 AND 14 / whole > 1 FROM awkward
count(*) FROM (SELECT word::int FROM awkward) t
id, array_agg(x ORDER BY n DESC), string_agg(x::text, ',') FROM awkward, unnest(ints) WITH ORDINALITY u(x, n) GROUP BY id
id, (SELECT array_agg(x) FROM unnest(ints) x), (SELECT string_agg(x, '+') FROM unnest(words) x), (SELECT jsonb_agg(v) FROM jsonb_array_elements(doc -> 'l') v) FROM awkward
id, x FROM awkward, unnest(ints) x ORDER BY id
x FROM awkward, unnest(ints) x WHERE id = 6 ORDER BY 1 + 0 * x
d::date, count(a.id) FROM generate_series(date '2024-02-27', '2024-03-01', '1 day') d LEFT JOIN awkward a ON a.day = d::date GROUP BY 1 ORDER BY 1
array_agg(id) FROM (SELECT id FROM awkward ORDER BY id DESC) t
string_agg(x, ',') FROM (SELECT DISTINCT word x FROM awkward ORDER BY 1) t
row_number() OVER (), id FROM (SELECT id FROM awkward ORDER BY id DESC) t
* FROM (SELECT id FROM awkward ORDER BY id DESC) t LIMIT 2
WITH t AS (SELECT id FROM awkward ORDER BY id DESC) SELECT json_agg(t), (SELECT id FROM t LIMIT 1) FROM t
coalesce(json_agg(r), '[]'), coalesce(array_to_json(array_agg(row_to_json(r))), '[]') FROM (SELECT id, word FROM awkward WHERE id < 3) r
to_jsonb(a) - 'doc' - 'raw' ->> 'id', row_to_json(a.*) -> 'id', (to_jsonb(a) ->> 'money')::numeric FROM awkward a -- by value
key, value FROM awkward a, jsonb_each_text(to_jsonb(a)) WHERE id = 1
a.id, b.id FROM awkward a FULL JOIN awkward b ON a.money = b.id + 1233.5
a.id, b.id FROM awkward a JOIN awkward b ON a.doc = b.doc AND a.ints = b.ints AND a.span = b.span
a.id, b.id FROM awkward a RIGHT JOIN awkward b ON a.id = b.small LEFT JOIN awkward c ON c.id = a.id WHERE a.id IS NULL
id FROM awkward WHERE id NOT IN (SELECT small FROM awkward)
id FROM awkward WHERE (whole, flag) IN (SELECT whole, flag FROM awkward WHERE id < 3)
id FROM awkward WHERE ints IN (SELECT ints FROM awkward) AND doc IN (SELECT doc FROM awkward)
span FROM awkward UNION SELECT interval '1 day 2 hours'
count(*) FROM (SELECT DISTINCT j FROM (VALUES ('1.0'::jsonb), ('1')) t(j)) u
count(*) FROM (SELECT DISTINCT j FROM (VALUES (interval '1 day -1 hour'), ('23 hours')) t(j)) u
count(DISTINCT x), count(*) FROM (SELECT x FROM (VALUES (0::float8), ('-0'), ('NaN'), ('NaN')) t(x) GROUP BY x) u
ARRAY[1, 2] < ARRAY[1, 2, 3], ARRAY[ROW(1, 2)] = ARRAY[ROW(1, 2)], ARRAY['a'] || 'b'::varchar, ARRAY['a']::varchar[] = ARRAY['a']::varchar[], '{1}' || ARRAY[2], '{a}'::text[] || '{b}'
array_to_string(ARRAY[1.50, 2.25], ','), array_length(string_to_array('a,b', ','), 1), (string_to_array('a,b', ','))[2], unnest(string_to_array('1,2', ','))::int
unnest('{1,2}'::int[]) / 0
* FROM unnest(ARRAY[ROW(1, 'a'::text)]) AS t(a int, b text)
u.* FROM unnest((SELECT array_agg(t) FROM awkward t WHERE id = 1)) u
lag(money, 1, 0) OVER (ORDER BY id), lag(short, 1, 'nothing here') OVER (ORDER BY id), first_value(doc) OVER (ORDER BY id), lead(ints, 1, '{}') OVER (ORDER BY id), lag(id, 1, 0.5) OVER (ORDER BY id) FROM awkward -- by value
count(*) OVER (ORDER BY wide RANGE BETWEEN 1 PRECEDING AND 3 FOLLOWING), count(*) OVER (ORDER BY single RANGE BETWEEN 1 PRECEDING AND 3 FOLLOWING), count(*) OVER (ORDER BY id / 2.0 RANGE 0.5 PRECEDING), count(*) OVER (ORDER BY id RANGE BETWEEN 2 PRECEDING AND 1 PRECEDING) FROM awkward
stddev(wide), variance(single), corr(wide, id), sum(wide), avg(single) FROM awkward
variance(x), stddev(x), var_pop(x) FROM (VALUES (0.1), (0.1), (0.1)) t(x)
variance(x) FROM (VALUES (1000000000.1), (1000000000.2), (1000000000.3)) t(x)
avg(x), sum(x), avg(x) = 0.2, avg(x::numeric(38,18)) FROM (VALUES (0.1), (0.2), (0.3)) t(x)
max(token::text), min(bytes::text), bool_or(doc ? 'k'), max(ints[1]), max(free), min(money / 3) FROM awkward
id, (SELECT count(*) FROM awkward b WHERE a.id = ANY (b.ints)), (SELECT count(*) FROM awkward b WHERE b.id = ANY (a.ints)), (SELECT count(*) FROM awkward b WHERE a.big < ALL (b.ints)), (SELECT count(*) FROM awkward b WHERE b.word LIKE ANY (a.words)) FROM awkward a
id, (SELECT json_agg(json_build_object('of', a.id, 'row', to_json(a) -> 'ints', 'id', b.id) ORDER BY b.id) FROM awkward b WHERE b.id < a.id AND b.doc @> a.doc - 'k'::text) FROM awkward a WHERE id IN (4, 6)
* FROM (SELECT id, whole, 14 / whole FROM awkward) t WHERE whole <> 0
