word LIKE 'A%', word NOT LIKE '%\%', word ILIKE 'SÃO\_%', word NOT ILIKE '_d_', word LIKE '%\\', word LIKE '\A\d\a', word ~~ '', word LIKE NULL FROM awkward
word LIKE '%!%' ESCAPE '!', word LIKE '%\' ESCAPE '', word LIKE '%\' ESCAPE '!', word ILIKE 'são#_%' ESCAPE '#', 'a%' LIKE 'a%%' ESCAPE '%', word LIKE 'a' ESCAPE NULL FROM awkward
fixed LIKE 'ab', fixed LIKE 'ab  ', fixed ILIKE 'ADA_', short LIKE 'a b_', short LIKE fixed, word LIKE ANY (ARRAY['A%', '1_']), word NOT ILIKE ALL ('{a%,s%}') FROM awkward
t, p, t LIKE p, t NOT ILIKE p, t LIKE p ESCAPE 'b'
  FROM unnest(ARRAY['', 'abc', 'ÀBC', 'a%c', 'a\c', E'a\nc', 'a.c']) t, unnest(ARRAY['', '%', 'a_c', 'à%', 'a\%c', 'a\\c', '%%a%%_%%c%%', 'a.%%%%%']) p
repeat('a', 300) LIKE '%a_%a%a%a%a%a%a%a%a%a%b', repeat('a', 300) || 'B' ILIKE '%a%a%a%a%a%a%b', repeat('a', 300) LIKE p FROM (VALUES ('%a_%a%a%a%a%a%a%a%a%a%b')) v(p)
bytes LIKE '\x005f', bytes NOT LIKE 'a%'::bytea, 'é'::bytea LIKE '__' FROM awkward
'ab' LIKE 'a\'
'ab' LIKE p FROM (VALUES ('a\')) v(p)
'a' LIKE 'a' ESCAPE 'xy'
id LIKE '1' FROM awkward
