-- Input and output
'{}'::int[], '{ 1 , 2 }'::int[], '{{1,2},{3,4}}'::int[], '{a b,"c,d",NULL,"NULL",\"}'::text[], '{t,f}'::bool[], '{1.50,2.25}'::numeric[]
ARRAY[day], ARRAY[moment], ARRAY[span], ARRAY[bytes], ARRAY[doc], ARRAY[fixed], ARRAY[wide], ARRAY[word], ARRAY[token], ARRAY[ROW(id, word)] FROM awkward
ARRAY[]::text[], ARRAY['1', '2']::int[], ARRAY[1, '2'], ARRAY[NULL], ARRAY[1, 2::int8], ARRAY[[1, 2], [3, 4]]::text[], ARRAY[1.5]::int[], ARRAY['abc']::varchar(2)[]
ints::text, ints::text[], ints::float8[], (ints::text)::int8[], words::varchar[], (words::text)::text[] FROM awkward
ARRAY[ints, ints] FROM awkward
ARRAY[]
ARRAY[1, 'a'::text]
ARRAY[[1], [2, 3]]
'{1,2'::int[]
'{a}'::int[]
'{{1},{2,3}}'::int[]
-- Subscripts
ints[1], ints[0], ints[-1], ints[9], ints[id], ints[NULL], ints[1.6], words[2], ints[1][1] FROM awkward
ints[2:3], ints[:2], ints[2:], ints[:], ints[-5:1], ints[3:1], ints[1:-1], ints[0:0], ints[id:9], ints[NULL:1] FROM awkward
m[2][1], m[1], m[1:1], m[1:2][2:2], m[2][2:], m[3][1], m[1:2][5:6] FROM (SELECT ARRAY[[1, 2], [3, 4]] AS m) t
id[1] FROM awkward
-- Dimensions
array_length(ints, 1), array_length(ints, 2), array_length(ints, 0), array_lower(ints, 1), array_upper(words, 1), cardinality(ints), array_ndims(ints), array_dims(ints) FROM awkward
array_length(m, 2), cardinality(m), array_ndims(m), array_dims(m), array_to_string(m, '-'), 4 = ANY (m), m @> '{1,4}' FROM (SELECT ARRAY[[1, 2], [3, 4], [5, 6]] AS m) t
-- Building
ints || 4, 0 || ints, ints || ints, ints || '{7}', ints || NULL, ints || NULL::int, words || 'z'::text, words || word, ARRAY[1] || 2::int8 FROM awkward
array_append(ints, NULL), array_prepend('x', words), array_cat(ints, NULL), array_cat('{1}', ints), array_append(NULL, 1) FROM awkward
ARRAY[[1, 2]] || ARRAY[3, 4], ARRAY[1, 2] || ARRAY[[3, 4]], ARRAY[[1]] || ARRAY[[2]], ARRAY[[1]] || '{}'::int[]
ARRAY[[1, 2]] || ARRAY[3]
words || 'z' FROM awkward
array_remove(ints, 2), array_remove(ints, NULL), array_remove(words, word), array_replace(ints, 2, 9), array_replace(words, NULL, 'n'), array_replace(ints, id, NULL) FROM awkward
array_fill(7, ARRAY[3]), array_fill('a'::text, '{2,2}'), array_fill(id, ARRAY[id - 1]), array_fill(NULL::int, ARRAY[1]) FROM awkward
trim_array(ARRAY[1, 2, 3], 1), trim_array(ARRAY[1], 1), trim_array(NULL::int[], 5)
trim_array(ARRAY[1], 2)
ARRAY(SELECT id FROM awkward ORDER BY word DESC), ARRAY(SELECT 1 WHERE false), ARRAY(SELECT ARRAY[id] FROM awkward ORDER BY id)
id, ARRAY(SELECT DISTINCT unnest(ints) ORDER BY 1), ARRAY(SELECT x * 2 FROM unnest(ints) x), ARRAY(SELECT x FROM unnest(words) x WHERE x <> 'a' ORDER BY x DESC LIMIT 2) FROM awkward
ARRAY(SELECT doc FROM awkward ORDER BY doc), ARRAY(SELECT id FROM awkward UNION SELECT 9 ORDER BY 1 DESC)
-- Searching
array_position(ints, 2), array_position(ints, NULL), array_position(words, 'b'), array_position(ints, 2, 3), array_position(ints, 2, -1), array_positions(ints, 2), array_positions(ints, NULL) FROM awkward
ints @> '{2}', ints @> '{}', ints @> '{NULL}', ints <@ ARRAY[1, 2, 3], ints && '{5,1}', ints && '{NULL}', words @> words, words && NULL FROM awkward
array_to_string(ints, ','), array_to_string(words, '', '*'), array_to_string(ints, NULL), array_to_string(ints, word, NULL), array_to_string(ARRAY[flag, true], '/') FROM awkward
-- Comparing
ints = '{1,2,3}', ints < '{1,3}', ints > '{}', ints = ints, ints <> ARRAY[NULL, 5, 5], words IS DISTINCT FROM '{NULL}', ints IN ('{}', '{-1}') FROM awkward
ints FROM awkward ORDER BY ints
words FROM awkward ORDER BY words DESC
min(ints), max(words), count(DISTINCT ints) FROM awkward
2 = ANY (ints), 5 = ALL (ints), 2 <> ALL (ints), 2 <> ANY (ints), id > ANY (ints), whole = ANY (ints), big = ANY (ints), NULL = ANY (ints), 'a' = ANY (words), 1.0 = ANY (ints) FROM awkward
id = ANY ('{1,2}'), id = ANY ('{1,NULL}'), whole = ANY ('{}'), whole <> ALL ('{}'), id < ALL (ARRAY[3, 4]), id = ANY (NULL), small = ANY (ARRAY[1, 100000]), money = ANY ('{0.1,0.105}') FROM awkward
word LIKE ANY (ARRAY['A%', '%2']), word NOT LIKE ALL ('{A%,%2}'), 'a' LIKE ANY (words), short = ANY (ARRAY['abc', 'x']::varchar[]), id = ANY (ARRAY(SELECT small FROM awkward)) FROM awkward
id = ANY (ARRAY[1] || 2), id = ANY ((SELECT ints FROM awkward WHERE id = 1)::int[]), (SELECT 2) = ANY (ints) FROM awkward
1 = ANY (1)
id = ANY (words) FROM awkward
-- Sets
id, unnest(ints), unnest(words) FROM awkward
unnest(ARRAY[[1, 2], [3, 4]]), generate_series(1, 2)
unnest(words) AS word, count(*) FROM awkward GROUP BY 1 ORDER BY 2, 1
unnest(ints) % 2, sum(id) FROM awkward GROUP BY unnest(ints)
unnest(array_agg(id ORDER BY id)), count(*) FROM awkward
unnest(ints), row_number() OVER (ORDER BY id) FROM awkward
generate_series(1, generate_series(1, 3)), 'x' || unnest(ARRAY['a'])
to_json(ARRAY[unnest(ints)]), ARRAY[1, 2] || unnest(ints) FROM awkward
DISTINCT unnest(ints) FROM awkward ORDER BY 1 LIMIT 3
generate_series(1, 3) WHERE false
generate_series(5, 1, -2), generate_series(1, 0), generate_series(1::int8, 2), generate_series(NULL::int, 2)
generate_series(0.0, 1, 0.3), generate_series(1.5, -1, -1), generate_series(1, 0.5)
generate_series(1, 2, 0)
* FROM generate_series(1, 2, 0)
* FROM generate_series(2147483646, 2147483647)
* FROM generate_series(1, 3) WITH ORDINALITY
g, g.g FROM generate_series(1, (SELECT max(id) FROM awkward), 2) g
id, n FROM awkward, generate_series(2, id, 2) AS s(n)
id, u.* FROM awkward LEFT JOIN LATERAL unnest(ints) WITH ORDINALITY u ON true
id, x FROM awkward LEFT JOIN unnest(ints) x ON x > 2
* FROM unnest(ARRAY[1, 2], ARRAY['a']) WITH ORDINALITY
* FROM ROWS FROM (generate_series(1, 2), unnest(ARRAY['a', 'b', 'c'])) AS t(a, b)
id, generate_subscripts(ints, 1), generate_subscripts(words, 1, true) FROM awkward
* FROM abs(-1), coalesce(NULL, 2) AS c
* FROM unnest(ARRAY[1]) t(a, b)
id FROM awkward WHERE unnest(ints) = 1
sum(unnest(ints)) FROM awkward
CASE WHEN true THEN unnest(ints) END FROM awkward
-- Long literals
'{1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31,32, +33 ,NULL}'::int2[],
  '{a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q,r,s,t,u,v,w,x,y,z,"",NULL,"NULL","a\"b","\\","it''s",é," x "}'::varchar(4)[],
  '{1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,"{\"b\":1}","\"x\"",null}'::jsonb[]
