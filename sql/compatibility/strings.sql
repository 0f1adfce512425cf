-- Text and bytea.

-- Unlike `array_to_string`, it gives '' for an empty list.
CREATE MACRO pg.joined(pieces) AS list_aggregate(list_concat([''], pieces), 'string_agg', '')
  || CASE WHEN pieces IS NOT NULL THEN '' END;

-- DuckDB turns ß into ẞ.
CREATE MACRO pg.upper(x) AS CASE
  WHEN contains(x, 'ß') THEN list_aggregate(list_transform(string_split(x, 'ß'), lambda part: upper(part)), 'string_agg', 'ß')
  ELSE upper(x)
END;

CREATE MACRO pg.initcap(x, words_and_gaps) AS
  pg.joined(list_transform(regexp_extract_all(x, words_and_gaps), lambda word: pg.upper(word[1]) || lower(word[2:])));

-- DuckDB keeps a letter and its accents together.
CREATE MACRO pg.reverse(x) AS
  CASE WHEN strlen(x) = length(x) THEN reverse(x) ELSE pg.joined(list_reverse(string_split(x, ''))) END;

CREATE MACRO pg.chr(code) AS CASE
  WHEN code < 0 THEN pg.fail('22023', 'character number must be positive')
  WHEN code = 0 THEN pg.fail('54000', 'null character not permitted')
  WHEN code > 1114111 OR code BETWEEN 55296 AND 57343
    THEN pg.fail('54000', concat('requested character not valid for encoding: ', code))
  ELSE chr(code)
END;

-- A value has at most 1 GB, and DuckDB would try for more.
CREATE MACRO pg.copies(count, size) AS CASE
  WHEN CAST(count AS BIGINT) * size > 1073741819 THEN pg.fail('54000', 'requested length too large')
  ELSE pg.at_least(count, 0)
END;

-- The last position of a substring, which is never before the first that exists.
CREATE MACRO pg.substring_end(start, count) AS CASE
  WHEN count < 0 AND start IS NOT NULL THEN pg.fail('22011', 'negative substring length not allowed')
  ELSE pg.at_least(CAST(start AS BIGINT) + count - 1, 0)
END;

CREATE MACRO pg.split(x, separator) AS CASE
  WHEN x IS NULL THEN NULL
  WHEN x = '' THEN []
  WHEN separator = '' THEN [x]
  ELSE string_split(x, coalesce(separator, ''))
END;

CREATE MACRO pg.split_part(x, separator, place) AS CASE
  WHEN x IS NULL OR separator IS NULL OR place IS NULL THEN NULL
  WHEN place = 0 THEN pg.fail('22023', 'field position must not be zero')
  WHEN separator = '' THEN CASE WHEN place IN (1, -1) THEN x ELSE '' END
  ELSE coalesce(string_split(x, separator)[place], '')
END;

-- The list is of the words that PostgreSQL 15 does not take for a name everywhere.
CREATE MACRO pg.quote_ident(x) AS CASE WHEN regexp_full_match(x, '[a-z_][a-z0-9_]*') AND NOT list_contains([
  'all', 'analyse', 'analyze', 'and', 'any', 'array', 'as', 'asc', 'asymmetric', 'authorization', 'between', 'bigint',
  'binary', 'bit', 'boolean', 'both', 'case', 'cast', 'char', 'character', 'check', 'coalesce', 'collate',
  'collation', 'column', 'concurrently', 'constraint', 'create', 'cross', 'current_catalog', 'current_date',
  'current_role', 'current_schema', 'current_time', 'current_timestamp', 'current_user', 'dec', 'decimal', 'default',
  'deferrable', 'desc', 'distinct', 'do', 'else', 'end', 'except', 'exists', 'extract', 'false', 'fetch', 'float',
  'for', 'foreign', 'freeze', 'from', 'full', 'grant', 'greatest', 'group', 'grouping', 'having', 'ilike', 'in',
  'initially', 'inner', 'inout', 'int', 'integer', 'intersect', 'interval', 'into', 'is', 'isnull', 'join', 'lateral',
  'leading', 'least', 'left', 'like', 'limit', 'localtime', 'localtimestamp', 'national', 'natural', 'nchar', 'none',
  'normalize', 'not', 'notnull', 'null', 'nullif', 'numeric', 'offset', 'on', 'only', 'or', 'order', 'out', 'outer',
  'overlaps', 'overlay', 'placing', 'position', 'precision', 'primary', 'real', 'references', 'returning', 'right',
  'row', 'select', 'session_user', 'setof', 'similar', 'smallint', 'some', 'substring', 'symmetric', 'table',
  'tablesample', 'then', 'time', 'timestamp', 'to', 'trailing', 'treat', 'trim', 'true', 'union', 'unique', 'user',
  'using', 'values', 'varchar', 'variadic', 'verbose', 'when', 'where', 'window', 'with', 'xmlattributes',
  'xmlconcat', 'xmlelement', 'xmlexists', 'xmlforest', 'xmlnamespaces', 'xmlparse', 'xmlpi', 'xmlroot',
  'xmlserialize', 'xmltable'
], x) THEN x ELSE '"' || replace(x, '"', '""') || '"' END;

CREATE MACRO pg.quote_literal(x) AS
  CASE WHEN contains(x, '\') THEN 'E' ELSE '' END || '''' || regexp_replace(x, '[''\\]', '\0\0', 'g') || '''';

CREATE MACRO pg.quote_nullable(x) AS coalesce(pg.quote_literal(x), 'NULL');

CREATE MACRO pg.format_value(x, conversion) AS CASE
  WHEN conversion = 'L' THEN pg.quote_nullable(x)
  WHEN conversion = 's' THEN coalesce(x, '')
  WHEN x IS NULL THEN pg.fail('22004', 'null values cannot be formatted as an SQL identifier')
  ELSE pg.quote_ident(x)
END;

CREATE MACRO pg.justify(x, width, to_left) AS CASE
  WHEN coalesce(abs(width), 0) <= length(x) THEN x
  WHEN to_left OR width < 0 THEN rpad(x, pg.copies(abs(width), 1), ' ')
  ELSE lpad(x, pg.copies(width, 1), ' ')
END;

-- Text in which each character stands for a byte, which lets the functions of text work on bytes.
CREATE MACRO pg.latin1_text(x) AS
  pg.joined(list_transform(regexp_extract_all(hex(x), '..'), lambda pair: chr(CAST('0x' || pair AS INTEGER))));

CREATE MACRO pg.latin1_bytes(x) AS unhex(pg.joined(list_transform(regexp_extract_all(x, '(?s).'), lambda letter: CASE
  WHEN unicode(letter) > 255 THEN pg.fail('22P05', concat('character "', letter, '" has no equivalent in encoding "LATIN1"'))
  ELSE printf('%02x', unicode(letter))
END)));

CREATE MACRO pg.without_nul(x) AS
  CASE WHEN contains(x, chr(0)) THEN pg.fail('22021', 'invalid byte sequence for encoding "UTF8": 0x00') ELSE x END;

CREATE MACRO pg.escape_bytes(x) AS pg.joined(list_transform(regexp_extract_all(pg.latin1_text(x), '(?s).'), lambda byte: CASE
  WHEN byte = '\' THEN '\\'
  WHEN unicode(byte) BETWEEN 1 AND 127 THEN byte
  ELSE printf('\%03o', unicode(byte))
END));

-- The position, from 1, of the byte that holds an item. Items count from 0.
CREATE MACRO pg.byte_place(x, item, per_byte) AS CASE
  WHEN item NOT BETWEEN 0 AND octet_length(x) * per_byte - 1 AND x IS NOT NULL
    THEN pg.fail('2202E', concat('index ', item, ' out of valid range, 0..', octet_length(x) * per_byte - 1))
  ELSE item // per_byte + 1
END;

CREATE MACRO pg.byte_at(x, place) AS CAST('0x' || hex(x[place:place]) AS INTEGER);

CREATE MACRO pg.with_byte(x, place, byte) AS x[1:place - 1] || unhex(printf('%02x', byte & 255)) || x[place + 1:];

CREATE MACRO pg.with_bit(x, place, shift, digit) AS CASE
  WHEN digit NOT IN (0, 1) THEN pg.fail('22023', 'new bit must be 0 or 1')
  ELSE pg.with_byte(x, place, (pg.byte_at(x, place) & ~(1 << shift)) | (digit << shift))
END;
