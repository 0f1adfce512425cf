CREATE TABLE paths (path text)
INSERT INTO paths VALUES ('$'), ('$.k'), ('$.o.n'), ('$."o".*'), ('$.*'), ('$[*]'), ('$[0]'), ('$[last]'), ('$[0 to 1, 5]'), ('$.l[1 to last]'), ('$[-1]'), ('$[1.9]'),
  ('$.**'), ('$.**.k'), ('$.**{1}'), ('$.**{2 to last}'), ('$.l.size()'), ('$.size()'), ('$.*.type()'), ('$.l.abs()'), ('-$.l[*]'), ('$.k + $.o.n * 2'), ('$.k / 3'), ('$.k % 0.3'),
  ('$.l[*] ? (@ > 1)'), ('$.l ? (@ != null)'), ('$ ? (@.k == 1 || @.k >= $x)'), ('$ ? (exists(@.o) && !(@.k < 1))'), ('$[*] ? ((@ > 0) is unknown)'), ('$.** ? (@ starts with "t")'),
  ('$.** ? (@ like_regex "^T.*o$" flag "i")'), ('$.k > 1'), ('$.l[*] == 2'), ('$.o == 1'), ('exists($.o)'), ('$.o.p < "r"'), ('$."" == true'), ('($.k - 1.5).floor()'), ('$.o.n.ceiling()'), ('"a\"\q"')
id, path, jsonb_path_query_array(doc, path::jsonpath, '{"x": 5}', true), jsonb_path_query_array(doc, ('strict ' || path)::jsonpath, '{"x": 5}', true) FROM awkward, paths
id, path, jsonb_path_exists(doc, path::jsonpath, '{"x": 5}', true), jsonb_path_exists(doc, ('strict ' || path)::jsonpath, '{"x": 5}', true), jsonb_path_match(doc, path::jsonpath, '{"x": 5}', true) FROM awkward, paths
id, jsonb_path_query(doc, '$.l[*]'), jsonb_path_query_first(doc, '$.*'), doc @? '$.k ? (@ > 2)', doc @@ '$.k == 1'::jsonpath, doc @? 'strict $.k', doc @@ '$.k' FROM awkward
* FROM jsonb_path_query('[{"a": 1}, {"a": 7}]', '$[*] ? (@.a > $least).a', vars => '{"least": 2}')
jsonb_path_query_array('[1, 10, 12345.678, 0.001, 0, -2, 99999999]', '$[*] ? (@ / 7 != 1)'), jsonb_path_query('{"a": 12345.678, "b": 0.00003}', '$.a / $.b'), jsonb_path_query('-2', '$ / 3'), jsonb_path_query('0', '$ / 3')
jsonb_path_query('{}', 'strict $.a')
jsonb_path_query('1', 'strict $[0]')
jsonb_path_query('[]', 'strict $[0]')
jsonb_path_query('1', 'strict $.*')
jsonb_path_query('"a"', '$ + 1')
jsonb_path_query('"a"', '-$')
jsonb_path_query('"a"', '$.abs()')
jsonb_path_query('1', '$ / 0')
jsonb_path_query('1', '$nope')
jsonb_path_query('1', '$', '[]')
jsonb_path_match('1', '$')
jsonb_path_query('1', '$.')
jsonb_path_query('1', '@')
jsonb_path_query('1', '$ ? (1)')
