-- Comparisons
whole > 6.5, whole >= 7.5, whole < -6.5, whole <= 7.0, whole = 7.0, whole = 7.5, whole <> 7.5, 6.5 < whole, whole IS DISTINCT FROM 7.5, whole > 1e30, whole < 10000000000, small = 70000, small > -70000 FROM awkward
money > 0.095, money >= 0.105, money = 0.1, money < 10 * 5, money <= 1 / 10.0, money = 0.1::float8, money > -1e40, money < 'NaN', money BETWEEN 0 AND 0.101, money = '0.100', money > NULL, money < 99999999.995 FROM awkward
free = 1.5::float8, free > 1.5::float8, free <= 100::real, big >= 9223372036854775807::float8, big = 4::float8, big < 'Infinity'::float8, fine = 2.675::float8, big > 7 / 2.0, big <> 4::float8 FROM awkward
single = 0.1, single = 0.1::real, single > 0.1, single = '0.1', single IN (0.1), single IN (0.1, 2), single = 1.5, single = 'NaN', single > wide, wide = 0.1, wide > 2 FROM awkward
whole IN (7, 1.5), whole IN (7.0, NULL), whole NOT IN (0, 2147483648), small IN (1, 32767), money IN (0, 0.1), money NOT IN (1, NULL), id IN (small, '2'), day IN ('2024-02-29', TIMESTAMP '2021-01-03') FROM awkward
fixed = 'ab  ', fixed = short, fixed = word, short = 'a b', fixed < 'ab!', word > 'a', flag > false, bytes < '\x41', fixed IN ('ab ', 'x'), fixed = 'ab '::varchar, fixed = 'ab '::text FROM awkward
id BETWEEN 2 AND 4, id NOT BETWEEN 2 AND NULL, id BETWEEN SYMMETRIC 4 AND 2, flag IS TRUE, flag IS NOT FALSE, flag IS UNKNOWN, word ISNULL, word NOTNULL, NULL = NULL, NULL IS NOT DISTINCT FROM whole, flag AND NULL, flag OR NULL FROM awkward
(1, NULL) = (1, 2), (1, NULL) = (2, 2), (1, NULL) < (2, 0), (NULL, 1) < (2, 0), (NULL::int, 5) < (2, 0), (1, 2) <= (1, 2), (1, NULL) IS NULL, ROW(NULL) IS NULL, (1, NULL) IS NOT NULL, (1, NULL) IS DISTINCT FROM (1, NULL)
id = word FROM awkward
id IN (word) FROM awkward
id = '1.5' FROM awkward
(1, 2) = (1, 2, 3)
NOT 1
id FROM awkward WHERE id
-- Conditionals
CASE whole WHEN 7 THEN 'seven' WHEN NULL THEN 'null' END, CASE WHEN flag THEN id ELSE big END, CASE WHEN flag THEN short ELSE word END, CASE WHEN flag THEN word ELSE short END, CASE WHEN flag THEN day ELSE moment END, CASE WHEN flag THEN NULL END FROM awkward
coalesce(whole, 0), coalesce(short, word), coalesce(NULL, NULL), coalesce(single, 1), coalesce(ints, '{}'), coalesce(doc, '{}'), coalesce(id, 1 / (id - id)), coalesce(short, 'longer than five') FROM awkward
nullif(whole, 7), nullif(short, ''), nullif(id, 1.0), nullif(money, 0), nullif(small, big), nullif(id, wide), nullif(single, 0), nullif('a', 'b'), nullif(day, moment), nullif(fixed, 'ab') FROM awkward
greatest(id, whole, NULL), least(word, 'B'), greatest(single, wide), least(day, moment), greatest(NULL, NULL), least(span, '1 day'), greatest(ints, '{2}') FROM awkward
CASE WHEN true THEN 1 ELSE 'a'::text END
coalesce(1, 'a')
-- Names
1, 'a', id, a.word, id::text, 1::int, id + 1, -id, (id), abs(id), abs(id)::int8, CASE WHEN true THEN id END, CASE WHEN true THEN 1 ELSE id END, ints[1], (SELECT word), (SELECT 1), EXISTS (SELECT), true, NULL, DATE '2024-01-01', '{}'::int[], word COLLATE "C", (ROW(1)).f1, (a).id FROM awkward a
public_name, "Mixed" FROM (SELECT 1 AS public_name, 2 AS "Mixed") t
mixed FROM (SELECT 2 AS "Mixed") t
b.id FROM awkward a
awkward.id FROM awkward a
id AS x FROM awkward WHERE x = 1
1 FROM awkward, awkward
*
nope(1)
abs(1, 2)
id COLLATE "C" FROM awkward
SELECT FROM awkward
-- Records
t, (t).*, t::text, ROW(t.*), t = t, t IS NULL FROM (SELECT whole, word, ints FROM awkward) t
b, b IS NULL FROM awkward a LEFT JOIN (SELECT id, whole FROM awkward) b ON a.small = b.id
t FROM (SELECT whole, word FROM awkward) t ORDER BY t DESC
-- Joins
* FROM (VALUES (1, 'a'), (2, 'b')) l(k, x) FULL JOIN (VALUES (2::int8, 'c'), (3, 'd')) r(k, y) USING (k)
*, l.k, r.k FROM (VALUES (1, 'a'), (2, 'b')) l(k, x) NATURAL RIGHT JOIN (VALUES (2, 'c'), (3, 'd')) r(k, y)
j.*, u.k FROM ((VALUES (1)) l(k) CROSS JOIN (VALUES (2)) r(m)) j, (VALUES (1)) a(k) JOIN (VALUES (1)) b(k) USING (k) AS u
a.id, b.id, c.id FROM awkward a LEFT JOIN (awkward b JOIN awkward c ON b.id = c.small) ON a.id = b.id AND a.flag
a.id, b.id FROM awkward a LEFT JOIN awkward b ON b.id = (SELECT max(id) FROM awkward c WHERE c.id < a.id)
a.id, b.id FROM awkward a LEFT JOIN awkward b ON b.id = ANY (a.ints) AND b.id IN (SELECT small FROM awkward)
a.id, l.* FROM awkward a, LATERAL (SELECT b.id FROM awkward b WHERE b.id > a.id ORDER BY b.id LIMIT 2) l
a.id, l.* FROM awkward a LEFT JOIN LATERAL (SELECT b.id FROM awkward b WHERE b.whole = a.whole AND b.id <> a.id) l ON l.id > a.id
1 FROM awkward a, (SELECT a.id) l
1 FROM awkward a JOIN awkward b USING (nope)
-- Subqueries
id, id IN (SELECT small FROM awkward), id NOT IN (SELECT small FROM awkward WHERE small > 0), id > ALL (SELECT small FROM awkward WHERE false), money < ANY (SELECT id FROM awkward), word LIKE ANY (SELECT short || '%' FROM awkward WHERE id > 4) FROM awkward
id, (id, whole) IN (SELECT small, whole FROM awkward), (id, whole) NOT IN (SELECT id, 7 FROM awkward), (id, 7) = (SELECT 1, 7), EXISTS (SELECT FROM awkward b WHERE b.id = a.small) FROM awkward a
id, (SELECT count(*) FROM awkward b WHERE b.whole < a.whole), (SELECT word FROM awkward b WHERE b.id = a.id + 1), 10 / (SELECT 4), (SELECT wide) * 2, (SELECT money) / (SELECT 3) FROM awkward a
(SELECT id FROM awkward b WHERE b.whole = a.whole) FROM awkward a
(SELECT 1, 2)
1 IN (SELECT 1, 2)
flag, (SELECT max(a.id)) FROM awkward a GROUP BY flag
-- Order and limits
id FROM awkward ORDER BY flag DESC, word NULLS FIRST, id
id AS word FROM awkward ORDER BY word USING >
id AS word FROM awkward ORDER BY word || '', 1
id FROM awkward ORDER BY single DESC NULLS LAST LIMIT 2 OFFSET 1
id FROM awkward ORDER BY id LIMIT NULL OFFSET (SELECT 4)
id FROM awkward ORDER BY id LIMIT 1.6 OFFSET '1'
whole FROM awkward ORDER BY whole FETCH FIRST 3 ROWS WITH TIES
id FROM awkward LIMIT -1
id FROM awkward OFFSET -1
id FROM awkward ORDER BY 2
id FROM awkward ORDER BY 'a'
id AS x, word AS x FROM awkward ORDER BY x
DISTINCT whole, flag IS NULL FROM awkward ORDER BY whole, 2
DISTINCT whole FROM awkward ORDER BY id
DISTINCT ON (whole) id, whole FROM awkward ORDER BY whole, id DESC
DISTINCT ON (id % 2) word FROM awkward ORDER BY id % 2, word DESC LIMIT 1
DISTINCT ON (flag) id FROM awkward ORDER BY id
count(*) FROM awkward TABLESAMPLE BERNOULLI (100) REPEATABLE (1) UNION ALL SELECT count(*) FROM awkward a TABLESAMPLE SYSTEM (0)
id FROM awkward TABLESAMPLE SYSTEM (101)
-- Set operations
id FROM awkward UNION SELECT big FROM awkward UNION ALL SELECT '5' ORDER BY id DESC
whole FROM awkward INTERSECT ALL SELECT 7 FROM awkward
whole FROM awkward EXCEPT ALL (SELECT 7 UNION SELECT NULL)
(SELECT id FROM awkward ORDER BY id LIMIT 2) UNION ALL (SELECT id FROM awkward ORDER BY id DESC LIMIT 1)
SELECT NULL, 'a', short, day FROM awkward UNION SELECT 1, 'b', 'longer text', moment FROM awkward
1 UNION SELECT 'a'::text
1 UNION SELECT 1, 2
VALUES (1, 'a'), (NULL, 'b') ORDER BY column1 DESC LIMIT 1
VALUES (1), ('a'::text)
TABLE awkward ORDER BY id LIMIT 1
-- WITH
WITH a(x) AS (SELECT 1), b AS MATERIALIZED (SELECT x + 1 AS y FROM a), awkward AS NOT MATERIALIZED (SELECT 3) SELECT * FROM a, b, awkward
WITH r AS (SELECT random() AS x) SELECT a.x = b.x, (SELECT x FROM r) = a.x FROM r a, r b
WITH RECURSIVE t(n, path, label) AS (SELECT 1, ARRAY[1], 'a' UNION ALL SELECT n + 1, path || n + 1, label || 'b' FROM t WHERE n < 3) SELECT * FROM t
WITH RECURSIVE t(n) AS (VALUES (1) UNION SELECT n % 3 + 1 FROM t) SELECT * FROM t
WITH RECURSIVE t(n, x) AS (SELECT 1, 1.0 UNION ALL SELECT n + 1, x * 1.5 FROM t WHERE n < 5) SELECT * FROM t -- by value
WITH RECURSIVE t AS (SELECT id, 0 AS depth FROM awkward WHERE id = 6 UNION ALL SELECT a.id, depth + 1 FROM t JOIN awkward a ON a.id = t.id - 2) SELECT * FROM t
WITH RECURSIVE t(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM t) SELECT n FROM t LIMIT 3
WITH RECURSIVE b AS (SELECT x + 1 FROM a), a(x) AS (SELECT 1) SELECT * FROM b
WITH RECURSIVE t(n) AS (SELECT 1 UNION ALL SELECT n + 0.5 FROM t WHERE n < 2) SELECT * FROM t
WITH RECURSIVE t(n) AS (SELECT n FROM t) SELECT * FROM t
WITH a AS (SELECT 1), a AS (SELECT 2) SELECT 1
id, (WITH b AS (SELECT id * 2 AS x) SELECT x FROM b) FROM awkward
-- Locks that end with their statement
id FROM awkward WHERE id < 3 FOR UPDATE
a.id FROM awkward a JOIN awkward b USING (id) ORDER BY 1 LIMIT 1 FOR SHARE OF a
-- Ambiguity
'1' + '1'
CASE WHEN flag THEN 1 ELSE ('{1}'::int[])[1] END FROM awkward
