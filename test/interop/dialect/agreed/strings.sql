length(word), char_length(fixed), octet_length(word), octet_length(fixed), bit_length(word), lower(word), upper(word), initcap(word), reverse(word), ascii(word), md5(word) FROM awkward
upper('straße ǆ'), lower('İSTANBUL ΟΔΟΣ'), initcap('éCOLE o''neil 1st_x ßa'), reverse(U&'ae\0301'), length(U&'e\0301'), reverse(E'é\r\n'), chr(128512), to_hex(-1), to_hex(-1::int8), to_hex(0), to_hex(255)
n, left(word, n), right(word, n), substr(word, n), substr(word, n, 3), substring(word FROM 2 FOR abs(n)), repeat(word, n), lpad(word, n + 4, 'xé'), rpad(word, n * 3), lpad(word, n, '')
  FROM awkward, unnest('{-20,-2,-1,0,1,2,5,20,NULL}'::int[]) n
substr('abc', 2, 2147483647), substr('abc', -2147483647, 2147483647), substring('abc' FOR 2), left('abc', -2147483647), substr(NULL, 1, 1), substr(U&'e\0301x', 2)
overlay('abcdef' PLACING 'XY' FROM 2), overlay('abcdef' PLACING 'XY' FROM 2 FOR 0), overlay('abc' PLACING 'é' FROM 9 FOR 2), overlay('abcdef' PLACING '' FROM 3 FOR -1)
trim(E' \t a\u00a0 '), trim(LEADING 'xé' FROM 'éxaé'), trim(TRAILING FROM ' a '), btrim('abc', ''), rtrim(word, '%0'), ltrim(word, NULL) FROM awkward
position('a' IN word), strpos(word, ''), strpos(word, 'P'), starts_with(word, 'S'), word ^@ '', replace(word, '', 'x'), replace(word, 'a', ''), translate(word, 'aãa_', 'xy'), word ~<~ 'a' FROM awkward
t, s, n, split_part(t, s, n) FROM unnest('{"a,b,,c","",",",NULL}'::text[]) t, unnest('{",",",,","",NULL}'::text[]) s, unnest('{1,2,4,5,-1,-4,-9,NULL}'::int[]) n
t, s, string_to_array(t, s), string_to_array(t, s, ''), string_to_array(t, s, 'é') FROM unnest('{"a,é,,c","",",",NULL}'::text[]) t, unnest('{",",",,","",NULL}'::text[]) s
* FROM string_to_table('a|b|', '|', 'b')
concat(word, NULL, flag, fixed, money, day, ints), concat(NULL), concat_ws('-', word, NULL, flag, span), concat_ws(NULL, 'a'), concat_ws(word, 1, 2), word || id, flag || word, fixed || '|', 'a' || 'b' || NULL FROM awkward
quote_ident(word), quote_ident('select'), quote_ident('name'), quote_ident('a1_'), quote_ident('é'), quote_literal(word), quote_literal(flag), quote_nullable(word), quote_nullable(money), quote_nullable(NULL) FROM awkward
format('%s|%L|%I|%%', word, word, coalesce(word, 'x')), format('%2$s %1$s %s', id, flag), format('|%5s|%-5s|%*s|%*2$s|', 'é', id, -4, 'a', 'b'), format('%3$*1$s', id, 0, fixed), format(''), format(NULL, 1) FROM awkward
f, format(f, 3, 'a b', NULL) FROM unnest(ARRAY['', 'x', '%s%%%I %L', '%*s|', '%2$-6I|', NULL]) f
(SELECT format('%*s', b.id, a.word) || format(b.word, a.id) || string_to_array(b.word, 'a', a.word)::text FROM awkward b WHERE b.id = a.id AND id <> 2) FROM awkward a
format(f) FROM (VALUES ('100%%')) v(f)
format('%s %s', 1)
format('%d', 1)
format('%0$s', 1)
format('%', 1)
format('%I', NULL)
parse_ident('"Some ""x""".Table . é$1'), parse_ident('a.b(int)', false), parse_ident(' "$user"')
parse_ident('a.')
parse_ident('a b')
parse_ident('""')
parse_ident('1a', false)
normalize(U&'e\0301'), length(normalize('é', NFD)), normalize('ﬁ', NFKC), U&'e\0301' IS NORMALIZED, 'é' IS NOT NFD NORMALIZED, unistr('\0041\+01F600\u00e9\\\d83d\de00')
unistr('\12')
substr('abc', 1, -1)
overlay('abc' PLACING 'x' FROM 0)
split_part('a', ',', 0)
chr(0)
chr(-1)
chr(55296)
repeat('ab', 1000000000)
lpad('a', 2000000000)
length(1)

-- bytea
bytes || '\x01', length(bytes), bit_length(bytes), bit_count(bytes), substr(bytes, 2), substring(bytes FROM 0 FOR 2), position('\xff' IN bytes), btrim(bytes, '\x0061'), overlay(bytes PLACING 'zz' FROM 2 FOR 1) FROM awkward
md5(bytes), sha224(bytes), sha256(bytes), sha384(bytes), sha512(bytes), encode(bytes, 'hex'), encode(bytes, 'BASE64'), encode(bytes, 'escape'), encode(bytes, NULL) FROM awkward
n, encode(repeat('x', n)::bytea, 'base64'), decode(encode(repeat('x', n)::bytea, 'base64'), 'base64') FROM unnest('{0,55,56,57,58,114,120}'::int[]) n
decode('DE ad', 'hex'), decode('a\\\001é', 'escape'), 'a\047'::bytea, '\x 00 FF'::bytea, word::bytea FROM awkward WHERE id <> 5
get_byte(bytes, 0), set_byte(bytes, 0, 511), get_bit(bytes, 6), set_bit(bytes, 7, 1), set_bit(bytes, 0, 0) FROM awkward WHERE id <> 2
convert_to(word, 'UTF8'), convert_to(word, 'latin1'), convert_from(convert_to(word, 'utf-8'), 'UTF8'), convert_from('\xe9', 'ISO-8859-1'), convert('\xe9', 'LATIN1', 'UTF8') FROM awkward
get_byte('a', 1)
get_bit('a'::bytea, -1)
set_bit('a'::bytea, 0, 2)
decode('abc', 'hex')
decode('a', 'base64')
decode('\9', 'escape')
encode('a', 'rot13')
convert_from('\xff', 'UTF8')
convert_from('\x00', 'UTF8')
convert_to('€', 'LATIN1')
