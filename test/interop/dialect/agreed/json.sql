-- Input and output
'{"b": 1, "aa": 2, "a": 3, "b": 4}'::jsonb, ' [1.0, 1e2, 1E-2, -0, 12345678901234567890.123] '::jsonb, '"\u00e9\n\/\u001f"'::jsonb, ' { "a" : 1 } '::json
raw::jsonb, doc::json, doc::text, raw::text, (doc::text)::jsonb FROM awkward
'{a}'::jsonb
''::json
'"\u0000"'::jsonb
word::jsonb FROM awkward
'1.5'::jsonb::int, '1.5'::jsonb::float8, '2.25'::jsonb::numeric, 'true'::jsonb::bool, (doc -> 'k')::int8 FROM awkward
'"1"'::jsonb::int
'null'::jsonb::int
'1'::json::int
-- Reading
doc -> 'k', doc -> 'o', doc -> 'o' -> 'n', doc -> 'l' -> 2, doc -> 1, doc -> -1, doc -> 0, doc -> '0', doc -> '', doc -> 9, doc -> 'k' -> 0, doc -> NULL::text FROM awkward
doc ->> 'k', doc ->> 'o', doc -> 'o' ->> 'n', doc -> 'o' ->> 'p', doc -> 'l' ->> 2, doc ->> 1, doc ->> -1, doc ->> 'l', doc ->> id, doc ->> word, doc ->> -9 FROM awkward
raw -> 'k', raw -> 'o', raw -> 'o' -> 'p', raw ->> 'k', raw -> 'o' ->> 'p', raw -> 1, raw ->> 1, raw -> 0, raw -> 'a' -> 0, raw -> -1 FROM awkward
doc #> '{o,n}', doc #> '{l,-1}', doc #>> '{l,0}', doc #> '{}', doc #>> '{}', doc #>> '{2,k}', doc #> words, doc #> '{o,NULL}', raw #> '{o}', raw #>> '{}', doc #>> ARRAY['o', 'p'] FROM awkward
jsonb_extract_path(doc, 'o'), jsonb_extract_path_text(doc, 'l', '1'), json_extract_path(raw, 'o', 'p'), json_extract_path_text(raw, word), jsonb_extract_path(doc, VARIADIC '{o,p}') FROM awkward
doc['k'], doc['o']['p'], doc['l'][0], doc[1], doc[id] FROM awkward
j ->> 'a', j -> 'a', j ->> 'b', j ->> 'c.d', j ->> 'e"', j ->> '*', j ->> 'é', j -> 'n', j ->> 'n', j ->> 'big', j ->> 'A'
  FROM (SELECT '{"a": 2.5, "b": "x\ty", "c.d": 1, "e\"": 2, "*": 3, "é": false, "n": null, "big": 123456789012345678901234}'::jsonb j) t
'{"a": 2.5}'::jsonb ->> 'a', '{"a": 2.50}'::jsonb ->> 'a', '{"a": 0.0000001}'::jsonb ->> 'a', '{"a": 0.1234567890123456789}'::jsonb -> 'a', '{"a": "\u00e9"}'::json -> 'a'
doc -> 'o' ->> 'p', count(*) FROM awkward GROUP BY doc -> 'o'
jsonb_typeof(doc), json_typeof(raw), jsonb_typeof(doc -> 'k'), jsonb_typeof(doc -> ''), json_typeof(' [] '), jsonb_array_length(doc -> 'l'), json_array_length(' [1, [2]]') FROM awkward
jsonb_array_length(doc) FROM awkward
word -> 'a' FROM awkward
jsonb_pretty(doc), jsonb_pretty('[[], {}, [1]]') FROM awkward
-- Testing
doc @> '{"k": 1}', doc @> '{"k": 1.0}', doc @> '{"l": [2]}', doc @> '{}', doc @> '[]', doc @> '"two"', doc @> '[{"k": 3}]', doc @> '{"p": "q"}', doc @> '{"o": {"n": 1.5}}', '{"l": 1}' <@ doc, doc @> '"text"' FROM awkward
doc @> '{"k": 10}', doc @> '{"o": {"p": "q"}, "k": 1}', doc @> '{"": true}', doc @> '{"k": 3}', doc @> '{"l": [null]}', doc @> '{"o": {}}', doc @> '1', doc @> doc, '{"a": 1.0}'::jsonb @> '{"a": 1}' FROM awkward
doc ? 'k', doc ? 'two', doc ? 'text', doc ? '1', doc ? '', doc ? word, doc ?| '{x,o}', doc ?& '{k,l}', doc ?& '{}', doc ?| '{}', doc ?& words, doc ?| words FROM awkward
doc = '{}', doc <> '"text"', doc -> 'k' = '1.0', doc -> 'k' > '2', doc < '[]', doc -> 'k' IN ('1.00', '2'), doc IS DISTINCT FROM '{}', greatest(doc -> 'k', '9') FROM awkward
j FROM (VALUES ('null'::jsonb), ('[]'), ('[1]'), ('[[]]'), ('[0, 0]'), ('{}'), ('{"a": 1}'), ('{"b": 0}'), ('{"aa": 0}'), ('true'), ('false'), ('"b"'), ('"ab"'), ('""'),
  ('10'), ('9.5'), ('-1'), ('-10'), ('-1.5'), ('0'), ('0.05'), (NULL)) t(j) ORDER BY j
DISTINCT doc -> 'k' FROM awkward ORDER BY 1 DESC
raw = raw FROM awkward
raw FROM awkward ORDER BY 1
DISTINCT raw FROM awkward
raw FROM awkward GROUP BY raw
raw FROM awkward UNION SELECT '1'
-- Changing
doc || '{"k": 0, "zz": []}', doc || '[9]', doc || doc, '1'::jsonb || '2', jsonb_strip_nulls('{"a": null, "b": [null, {"c": null}]}'), json_strip_nulls(raw), json_strip_nulls(' {"a" : null, "b": 1.0}') FROM awkward
doc - 'k', doc - 'two', doc - '{k,l}'::text[], doc - NULL::text, doc #- '{o,p}', doc #- '{}', doc #- '{9}' FROM awkward WHERE id NOT IN (2, 5)
doc - 0, doc - -1, doc - 7, doc - 'two', doc #- '{2,k}', doc #- '{-3}' FROM awkward WHERE id = 2
'{}'::jsonb - 0
'1'::jsonb - 'a'
'[1]'::jsonb #- '{a}'
jsonb_set(doc, '{k}', '[]'), jsonb_set(doc, '{new}', '1'), jsonb_set(doc, '{new}', '1', false), jsonb_set(doc, '{l,9}', '0'), jsonb_set(doc, '{l,-9}', '0'),
  jsonb_set(doc, '{l,-1}', '0'), jsonb_set(doc, '{x,y}', '0'), jsonb_set(doc, '{k}', NULL), jsonb_set(doc, '{o,p}', to_jsonb(word), create_if_missing => true) FROM awkward WHERE id NOT IN (2, 5)
jsonb_insert('[1, 2]', '{1}', '9'), jsonb_insert('[1, 2]', '{-1}', '9', true), jsonb_insert('[]', '{5}', '9'), jsonb_insert('{"a": {}}', '{a,b}', '9')
jsonb_insert('{"a": 1}', '{a}', '9')
jsonb_set('1', '{a}', '9')
jsonb_set('{"a": 1}', '{NULL}', '9')
-- Making
to_json(a) FROM awkward a
to_jsonb(a) FROM awkward a
to_json(word), to_json(ints), to_jsonb(words), to_json(1e21::float8), to_jsonb(1e-7::float8), to_json(NULL::int), to_json(E'\x1f\x7f\b'::text), to_json(1 / 4.0 > 0), to_jsonb(ARRAY[[1], [2]]) FROM awkward
to_json('0044-03-15 10:00 BC'::timestamp), to_json('infinity'::timestamptz), to_json('0044-03-15 BC'::date), to_json('10:00+02'::timetz)
row_to_json(t), row_to_json(ROW(1, ROW('a', NULL))), array_to_json(ARRAY[t]) FROM (SELECT id, word AS "a ""b" FROM awkward) t
row_to_json(1)
json_build_object('a', id, 'b', word, 'a', NULL), jsonb_build_object('bb', ints, 'c', raw, 'bb', doc), json_build_object(), jsonb_build_object(), json_build_object(id, flag, true, 1), jsonb_build_object(id, 1, 'x', 2) FROM awkward
json_build_array(), json_build_array(1, 'a', NULL, ints, doc), jsonb_build_array(money, raw, ROW(1)), jsonb_build_array(VARIADIC ARRAY[1, 2]) FROM awkward
json_build_object('a')
json_build_object(NULL, 1)
jsonb_build_object(NULL, 1)
json_build_object(ARRAY[1], 1)
json_object('{a,1,b,NULL}'), jsonb_object('{{b,1},{a,2}}'), json_object('{a,b}', '{1,2}'), json_object('{}'), json_object(NULL::text[])
json_object('{a}')
json_object('{a}', '{1,2}')
json_agg(id ORDER BY id), jsonb_agg(word ORDER BY id DESC), json_agg(ints ORDER BY id), json_agg(raw ORDER BY id), jsonb_agg(raw ORDER BY id), json_agg(DISTINCT whole), jsonb_agg(DISTINCT doc), json_agg(id) FILTER (WHERE false) FROM awkward
json_agg(t), jsonb_agg(t) FROM (SELECT id, day FROM awkward ORDER BY id) t
a.id, json_agg(b ORDER BY b.id), count(b) FROM awkward a LEFT JOIN (SELECT id, flag FROM awkward) b ON b.id = a.small GROUP BY a.id
jsonb_agg(DISTINCT jsonb_build_object('w', whole)) FILTER (WHERE id > 1) FROM awkward
json_object_agg(id, word ORDER BY id), jsonb_object_agg(id % 2, doc ORDER BY id), json_object_agg(word, 1) FILTER (WHERE false) FROM awkward
json_object_agg(word, id) FROM awkward
jsonb_object_agg(word, id) FROM awkward
(SELECT json_agg(x) FROM unnest(ints) x), json_build_object('n', (SELECT count(*) FROM awkward), 'l', (SELECT array_agg(id ORDER BY id) FROM awkward)) FROM awkward
-- Sets
jsonb_array_elements(doc -> 'l'), jsonb_array_elements_text(doc -> 'l') FROM awkward
* FROM json_array_elements('[ {"a" : 1} , "x", null, 1.0 ]') WITH ORDINALITY
value, e FROM json_array_elements_text('["a\"", null, [1, 2]]') e
id, e.* FROM awkward, jsonb_each(doc) e WHERE jsonb_typeof(doc) = 'object'
* FROM json_each('{"a": 1, "a" : [ 2 ], "b": null}') AS x(k, v), json_each_text('{"a": "b", "n": null}')
jsonb_each_text('{"a": "b c"}'), (jsonb_each('{"x": 1}')).*, jsonb_object_keys('{"b": 1, "a": 2}'), json_object_keys('{"b": 1, "a": 2}')
jsonb_array_elements(jsonb_array_elements('[{"l": [1, 2]}, {"l": [3]}]') -> 'l')
jsonb_array_elements('{}')
jsonb_each('[]')
jsonb_object_keys('1')
* FROM json_to_record('{"a": 1, "b": "x", "c": [1, 2], "d": {"e" : 1}, "f": "2024-01-02", "n": null}') AS r(a int, b text, c int[], d json, f date, n jsonb, z text)
* FROM jsonb_to_recordset('[{"a": 1.25, "b": true}, {"b": "x"}]') AS r(a numeric(5,1), b text)
* FROM jsonb_to_recordset('[1]') AS r(a int)
* FROM json_to_record('{}')
