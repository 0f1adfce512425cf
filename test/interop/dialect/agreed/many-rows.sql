-- Rounding at every boundary, and the order of items, over several of DuckDB's chunks.
CREATE TABLE g (i int, a numeric(10,2), b numeric(6,3), f numeric, q numeric, w float8, ints int[], doc jsonb)
INSERT INTO g SELECT i, (i::int8 * 7919 % 100003) / 100.0, (i % 40 + 1) / 8.0, round((i::int8 * 104729 % 99991) / 100.0, 2), round((i % 16 + 1) / 20.0, 2), (i % 4000) / 200.0::float8, ARRAY[i, i + 1, i + 2], jsonb_build_object('v', round(i / 100.0, 2), 'l', ARRAY[i]) FROM generate_series(1, 10000) i
sum(round(a / b, 2)), sum(round(a / b)), sum(floor(a / b)), sum(ceil(a / b)), sum(trunc(a / b, 1)), sum((a / b)::int), sum(round(a / 100 * 15, 2)), sum(round(a * b, 2)) FROM g
sum(round(f * q, 2)), sum(round(f / q, 1)), sum(floor(f / q)), sum(ceil(f * q * 100)), sum(trunc(f * q, 2)), sum(round(f * q - f / 4, 2)), sum(round(f * q + a, 3)), sum(round(f * (1 - q) * (1 + q), 4)), sum(f % q), sum(round(f * 0.175, 2)) FROM g -- by value
sum(round(w::numeric, 2)), sum(w::numeric(8,2)), sum(round((w * 3)::numeric, 2)), sum(floor((w * 10)::numeric)), sum(round(w)), sum(w::int), sum(round(sqrt(a), 3)), sum(round(ln(a + 1), 4)) FROM g
count(*) FILTER (WHERE f * q = round(f * q, 4)), count(*) FILTER (WHERE a / 4 * 4 = a), count(*) FILTER (WHERE f / q >= round(f / q)), count(*) FILTER (WHERE a / 8 + b = round(a / 8 + b, 5)), count(DISTINCT f * q), count(*) FILTER (WHERE f::float8 = f::text::float8), count(*) FILTER (WHERE f * q > a) FROM g
i % 50, round(avg(a), 2), round(avg(f), 3), round(sum(f * q), 2), round(sum(a) / sum(b), 4), round(stddev(a), 4), percentile_disc(0.9) WITHIN GROUP (ORDER BY a) FROM g GROUP BY 1
md5(string_agg(doc ->> 'v', ',' ORDER BY i)), md5(string_agg((doc -> 'l')::text, ',' ORDER BY i)), count(*) FILTER (WHERE doc @> '{"v": 1.5}'), count(*) FILTER (WHERE doc @> '{"l": [7]}') FROM g
md5(string_agg(x::text, ',')) FROM g, unnest(ints) x
count(*) FROM (SELECT i, array_agg(x) l FROM g, unnest(ints) x GROUP BY i) t WHERE l <> ARRAY[i, i + 1, i + 2]
count(*) FROM g WHERE ARRAY(SELECT x FROM unnest(ints) x) <> ints
count(*) FROM g WHERE (SELECT array_agg(x) FROM unnest(ints) x) <> ints
count(*) FROM g WHERE (SELECT string_agg(x::text, ',') FROM unnest(ints) x WHERE x > 0) <> array_to_string(ints, ',')
count(*) FROM g WHERE ARRAY(SELECT unnest(ints)) <> ints
count(*) FROM g WHERE (SELECT x FROM unnest(ints) x LIMIT 1) <> i
md5(json_agg(t)::text) FROM (SELECT i FROM g ORDER BY a, i) t
md5(ARRAY(SELECT i FROM g ORDER BY a, i)::text)
count(*) BETWEEN 850 AND 1150, count(*) = (SELECT count(*) FROM g TABLESAMPLE BERNOULLI (10) REPEATABLE (3)) FROM g TABLESAMPLE BERNOULLI (10) REPEATABLE (3)
