word ~ 'a$', word ~* '^SÃO', word !~ '\d', word !~* '[[:upper:]]', word ~ '^\w+$', word ~ '\mPaulo\M', word ~ '\yo', word ~ '(?<!N)e', word ~ NULL, fixed ~ ' $', word ~ short FROM awkward
E'a\nb' ~ 'a.b', E'a\nb' ~ '^b', E'a\nb' ~ '(?n)^b', E'a\nb' ~ '(?p)a[^x]b', E'a\n' ~ 'a$', 'a.b' ~ '***=a.b', 'ab' ~ '(?x) a  b # c', 'a{' ~ 'a{', 'é' ~ '\u00e9', 'A' ~ '\101', ']' ~ '[]]', '-' ~ '[a-]'
word ~ 'd^a', word ~ '^Ada$', word ~ '0%', word ~ '^S', word ~ '', word ~ '^$', word ~ '$a', word ~ '\0', word ~ 'o_P', repeat('a', 300) ~ 'a.*a.*a.*a.*a.*a.*a.*.b' FROM awkward
regexp_match('foobar', 'foo|foobar'), regexp_match('abc01234xyz', '(.*?)(\d+)(.*)'), regexp_match('abc01234xyz', '(?:(.*?)(\d+)(.*)){1,1}'), regexp_match('weeknights', '(week|wee)(night|knights)')
regexp_match('ab', '(a)(x)?(y*)'), regexp_match('ab', '(?:(a)|(b))+'), regexp_match('aB', 'b', 'i'), regexp_match('a', 'x'), regexp_match('abcdefghijk', '(.)(.)(.)(.)(.)(.)(.)(.)(.)(.)')
substring(word FROM '[a-z]+'), substring(word FROM '_(.*) '), substring(word FROM '(x)?a'), substring('https://www.a.org/b' FROM '^https?://(?:www\.)?([^/]+)') FROM awkward
regexp_replace(word, '[aeiou]', '<\&\\\q\3>', 'gi'), regexp_replace(word, '(.)(.)', '\2\1'), regexp_replace(word, 'a*', '-', 'g'), regexp_replace(word, '\d', short), regexp_replace(word, '.', word, 'g') FROM awkward
regexp_replace('1234567', '(\d)(?=(\d{3})+$)', '\1,', 'g'), regexp_replace('banana', 'a', 'X', 3), regexp_replace('banana', 'A', 'X', 1, 2, 'i'), regexp_replace('banana', 'a', 'X', 3, 0), regexp_replace('aa', 'a', 'b', f) FROM (VALUES ('g'), (''), (NULL)) v(f)
id, regexp_matches(word, '([A-Z])([a-z])?', 'g') FROM awkward
id, regexp_matches(word, '\d') FROM awkward
* FROM regexp_matches('abc', 'b*', 'g') WITH ORDINALITY
regexp_split_to_array(word, '[_ ]'), regexp_split_to_array(word, ''), regexp_split_to_array(word, 'a*'), regexp_split_to_array(word, '^.'), regexp_split_to_array(word, '(?=[A-Z])') FROM awkward
* FROM regexp_split_to_table(' a  b ', '\s+')
regexp_count(word, 'a'), regexp_count(word, 'a', 2, 'i'), regexp_count(word, ''), regexp_like(word, 'ADA', 'i'), regexp_substr(word, '[a-z]', 1, 2), regexp_substr(word, '(.)(a)', 1, 1, '', 1) FROM awkward
regexp_instr(word, 'o'), regexp_instr(word, 'o', 1, 2, 1), regexp_instr(word, '(a)(u)', 1, 1, 0, 'i', 2), regexp_instr(word, 'a', 99), regexp_instr(word, 'a', 1, 1, 0, '', 1), regexp_substr(word, 'a', 1, 1, '', 2) FROM awkward
repeat('a', 5000) ~ '^(a+)+b', repeat('a', 500) ~ '^(?=(a*)*b)', regexp_match(repeat('a', 200), '^(a|aa)+(a*)*$'), 'a' ~ '(a{100}){20}'
'a' ~ '('
'a' ~ '[a'
'a' ~ 'a**'
'a' ~ 'a{2,1}'
'a' ~ 'a{256}'
'a' ~ '\q'
'a' ~ '[z-a]'
'a' ~ '[[:nope:]]'
'a' ~ '\1'
'a' ~ word FROM awkward
regexp_match('a', 'a', 'g')
regexp_like('a', 'a', 'z')
regexp_count('a', 'a', 0)
regexp_instr('a', 'a', 1, 1, 2)

-- SIMILAR TO
word SIMILAR TO '(A|S)%', word NOT SIMILAR TO '[0-9]{2}', word SIMILAR TO '%\%', word SIMILAR TO '%#_%' ESCAPE '#', word SIMILAR TO '_d.', word SIMILAR TO '%[%_]%', word SIMILAR TO short, word SIMILAR TO '%\' ESCAPE '' FROM awkward
substring('foobar' SIMILAR '%#"o_b#"%' ESCAPE '#'), substring('foobar' FROM '#"o_b#"%' FOR '#'), substring('foobar' SIMILAR '%#"o+#"%' ESCAPE '#'), substring('ab' SIMILAR 'a%' ESCAPE '#'), similar_to_escape('[]%][^]_][[:alpha:]%]%')
'a' SIMILAR TO '\"a\"\"'
'a' SIMILAR TO 'a' ESCAPE 'xy'
