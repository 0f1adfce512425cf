count(*), count(word), count(DISTINCT whole), count(NULL), count(DISTINCT (whole, flag)), count(a), count(1) FROM awkward a
sum(small), sum(whole), sum(big), sum(money), sum(fine), sum(free), sum(single), sum(wide), sum(span), sum(DISTINCT whole), sum(money * 2), sum(money / 3) FROM awkward
sum(single), avg(single), avg(wide), sum(free * free) FROM awkward WHERE id <> 5 -- by value
avg(small), avg(whole), avg(big), avg(money), avg(free), avg(span), avg(DISTINCT whole), avg(id / 2.0), round(avg(money), 2), avg(id)::int, avg(id) > 3, avg(id) - 3.5 FROM awkward
count(*), sum(id), avg(id), min(word), array_agg(id), string_agg(word, ','), bool_and(flag), sum(span), avg(span), stddev(id), bit_or(id), regr_count(id, id) FROM awkward WHERE false
min(small), max(money), min(single), max(single), min(word), max(short), max(fixed), min(day), max(clock), min(instant), min(span), max(span), min('a') FROM awkward
min(flag) FROM awkward
sum(word) FROM awkward
max(doc) FROM awkward
count()
bool_and(flag), bool_or(flag), every(id > 0), bit_and(whole), bit_or(small), bit_xor(big) FROM awkward
string_agg(word, ', ' ORDER BY id), string_agg(DISTINCT whole::text, '|'), string_agg(word, NULL ORDER BY id), string_agg(word, short ORDER BY id DESC), string_agg(bytes, '\x00' ORDER BY id),
  string_agg(DISTINCT short, ',' ORDER BY short DESC), string_agg(fixed, '.' ORDER BY id) FILTER (WHERE id > 1) FROM awkward
array_agg(whole ORDER BY whole DESC, id), array_agg(DISTINCT whole), array_agg(word ORDER BY word NULLS FIRST), array_agg(ARRAY[id, 1] ORDER BY id), array_agg(id ORDER BY doc), (array_agg(money ORDER BY id))[1] FROM awkward
array_agg(DISTINCT id + 1 ORDER BY id + 1 DESC) FILTER (WHERE flag), array_agg(ROW(id, flag) ORDER BY id) FROM awkward
array_agg(ints) FROM awkward WHERE id IN (1, 5)
array_agg(ints) FROM awkward WHERE id = 3
array_agg(DISTINCT id ORDER BY word) FROM awkward
-- Statistics
stddev(id), stddev_pop(id), stddev_samp(free), variance(small), var_pop(id::float8), var_samp(id::real), round(stddev(id), 3) FROM awkward
stddev(id), stddev_pop(id), variance(id), var_pop(wide), corr(id, id), covar_samp(id, id), covar_pop(id, id), regr_slope(id, id), regr_r2(id, id) FROM awkward WHERE id = 1
corr(id, small), covar_pop(id, small), covar_samp(id, small), regr_slope(id, small), regr_intercept(id, small), regr_r2(id, small), regr_count(id, small),
  regr_avgx(id, small), regr_avgy(id, small), regr_sxx(id, small), regr_syy(id, small), regr_sxy(id, small), corr(1, id), regr_r2(1, id), regr_slope(id, 1) FROM awkward -- by value
percentile_cont(0.3) WITHIN GROUP (ORDER BY id), percentile_cont(0.3) WITHIN GROUP (ORDER BY money DESC), percentile_cont(ARRAY[0, 0.5, 1, NULL]) WITHIN GROUP (ORDER BY whole),
  percentile_cont(0.4) WITHIN GROUP (ORDER BY span), percentile_cont(NULL::float8) WITHIN GROUP (ORDER BY id), percentile_cont(0.5) WITHIN GROUP (ORDER BY id) FILTER (WHERE flag) FROM awkward -- by value
percentile_disc(0.5) WITHIN GROUP (ORDER BY word), percentile_disc(0.5) WITHIN GROUP (ORDER BY id DESC), percentile_disc('{0,0.34,1}'::float8[]) WITHIN GROUP (ORDER BY day), percentile_disc(0.2) WITHIN GROUP (ORDER BY money) FROM awkward
percentile_disc(0.5) WITHIN GROUP (ORDER BY id), percentile_cont(ARRAY[0.5]) WITHIN GROUP (ORDER BY id), mode() WITHIN GROUP (ORDER BY id), rank(1) WITHIN GROUP (ORDER BY id) FROM awkward WHERE false
p, percentile_cont(p) WITHIN GROUP (ORDER BY id), percentile_disc(p) WITHIN GROUP (ORDER BY id) FROM awkward, (VALUES (0.25::float8), (0.5)) t(p) GROUP BY p
percentile_cont(1.5) WITHIN GROUP (ORDER BY id) FROM awkward
percentile_cont(0.5) FROM awkward
sum(id) WITHIN GROUP (ORDER BY id) FROM awkward
mode() WITHIN GROUP (ORDER BY whole), mode() WITHIN GROUP (ORDER BY id DESC), mode() WITHIN GROUP (ORDER BY word), mode() WITHIN GROUP (ORDER BY flag) FROM awkward
rank(7) WITHIN GROUP (ORDER BY whole), dense_rank(8) WITHIN GROUP (ORDER BY whole), percent_rank(7) WITHIN GROUP (ORDER BY whole DESC), cume_dist(7) WITHIN GROUP (ORDER BY whole), dense_rank(0) WITHIN GROUP (ORDER BY whole DESC) FROM awkward
-- Grouping
flag, whole % 2 AS odd, count(*) FROM awkward GROUP BY flag, odd HAVING count(*) >= 1 ORDER BY sum(id)
id, word, count(*) FROM awkward GROUP BY id
(id % 2) + 1, round(money / 3, 1), money / 3 * 2 FROM awkward GROUP BY id % 2, money / 3
round(free * free, 1), (free * free)::int FROM awkward GROUP BY free * free
flag, whole, count(*), grouping(flag, whole), grouping(whole) FROM awkward GROUP BY CUBE (flag, whole)
flag, whole, small, count(*) FROM awkward GROUP BY flag, ROLLUP ((whole, small))
flag, id % 2, count(*), grouping(id % 2) FROM awkward GROUP BY GROUPING SETS ((1), (2), (), ROLLUP (1, 2))
flag, count(*) FROM awkward GROUP BY DISTINCT ROLLUP (flag), ROLLUP (flag)
count(*) FROM awkward WHERE false GROUP BY ()
'a', 1 + 1, count(*) FROM awkward GROUP BY 1, 2
1 FROM awkward HAVING count(*) > 1
span, count(*) FROM awkward WHERE id <> 6 GROUP BY span
word FROM awkward GROUP BY flag
flag FROM awkward GROUP BY flag ORDER BY id
flag FROM awkward GROUP BY flag HAVING id > 1
id FROM awkward WHERE count(*) > 1
sum(sum(id)) FROM awkward
count(*) FROM awkward GROUP BY 1
flag FROM awkward GROUP BY 2
grouping(id) FROM awkward GROUP BY flag
abs(DISTINCT 1)
-- Windows
id, row_number() OVER w, rank() OVER v, dense_rank() OVER v, percent_rank() OVER v, cume_dist() OVER v, ntile(4) OVER w FROM awkward WINDOW w AS (ORDER BY id DESC), v AS (ORDER BY whole)
id, lag(word) OVER w, lead(money, 2) OVER w, lag(whole, 1, -1) OVER w, lead(id, -1, id) OVER w, lag(id, small) OVER w, first_value(word) OVER w, last_value(id) OVER w, nth_value(id, 2) OVER w FROM awkward WINDOW w AS (ORDER BY id)
id, sum(id) OVER (PARTITION BY flag), sum(id) OVER (ORDER BY whole), avg(money) OVER (ORDER BY id ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING), count(*) FILTER (WHERE flag) OVER (ORDER BY id), sum(span) OVER (ORDER BY id) FROM awkward
id, array_agg(id) OVER (ORDER BY id ROWS BETWEEN 1 FOLLOWING AND 2 FOLLOWING), string_agg(word, '-') OVER (ORDER BY id ROWS 1 PRECEDING), json_agg(id) OVER (ORDER BY id), max(word) OVER (ORDER BY id ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING) FROM awkward
id, sum(id) OVER (ORDER BY whole GROUPS 1 PRECEDING), sum(id) OVER (ORDER BY whole GROUPS BETWEEN CURRENT ROW AND 1 FOLLOWING EXCLUDE TIES), sum(id) OVER (ORDER BY whole RANGE UNBOUNDED PRECEDING EXCLUDE GROUP), sum(id) OVER (ORDER BY id ROWS 2 PRECEDING EXCLUDE CURRENT ROW) FROM awkward
id, count(*) OVER (ORDER BY small RANGE BETWEEN 2 PRECEDING AND 2 FOLLOWING), count(*) OVER (ORDER BY money DESC RANGE 7.1 PRECEDING), count(*) OVER (ORDER BY day RANGE '4 years' PRECEDING), count(*) OVER (ORDER BY instant RANGE INTERVAL '1 hour' PRECEDING) FROM awkward
flag, sum(sum(id)) OVER (), rank() OVER (ORDER BY count(*)), 100.0 * count(*) / sum(count(*)) OVER (), sum(count(*) + 1) FILTER (WHERE flag) OVER () FROM awkward GROUP BY flag
id, sum(id) OVER (w ORDER BY id), rank() OVER (ORDER BY doc) FROM awkward WINDOW w AS (PARTITION BY flag) ORDER BY row_number() OVER (ORDER BY id DESC)
rank() FROM awkward
rank() OVER nope FROM awkward
id FROM awkward WHERE rank() OVER () = 1
sum(rank() OVER ()) FROM awkward
sum(rank() OVER ()) OVER () FROM awkward
rank() OVER () FROM awkward GROUP BY 1
ntile(0) OVER () FROM awkward
nth_value(id, 0) OVER () FROM awkward
sum(id) OVER (ROWS -1 PRECEDING) FROM awkward
sum(id) OVER (ROWS id PRECEDING) FROM awkward
sum(id) OVER (RANGE 1 PRECEDING) FROM awkward
sum(id) OVER (ORDER BY word RANGE 1 PRECEDING) FROM awkward
count(DISTINCT id) OVER () FROM awkward
sum(id) OVER (w ORDER BY id) FROM awkward WINDOW w AS (ORDER BY word)
