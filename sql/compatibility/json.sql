CREATE MACRO pg.json_kind(x) AS CASE left(ltrim(x, concat(' ', chr(9), chr(10), chr(13))), 1)
  WHEN '{' THEN 'object'
  WHEN '[' THEN 'array'
  WHEN '"' THEN 'string'
  WHEN 't' THEN 'boolean'
  WHEN 'f' THEN 'boolean'
  WHEN 'n' THEN 'null'
  ELSE CASE WHEN x IS NOT NULL THEN 'number' END
END;

-- DuckDB escapes these characters with capital hex digits.
CREATE MACRO pg.json_string(x) AS CASE
  WHEN regexp_matches(x, '[\x0b\x0e\x0f\x1a-\x1f]') THEN sluice_jsonb(CAST(to_json(x) AS VARCHAR))
  ELSE CAST(to_json(x) AS VARCHAR)
END;

-- These four take the text that PostgreSQL sends for the value.
CREATE MACRO pg.json_number(x) AS CASE WHEN x IN ('NaN', 'Infinity', '-Infinity') THEN '"' || x || '"' ELSE x END;

CREATE MACRO pg.jsonb_number(x) AS CASE WHEN contains(x, 'e') OR x = '-0' THEN sluice_jsonb(x) ELSE pg.json_number(x) END;

CREATE MACRO pg.json_timestamp(x) AS '"' || regexp_replace(x, ' ', 'T') || '"';

CREATE MACRO pg.json_timestamptz(x) AS pg.json_timestamp(regexp_replace(x, '([+-]\d\d)( BC)?$', '\1:00\2'));

-- Equal values differ only in the zeros that end a fraction.
CREATE MACRO pg.jsonb_equality_key(x) AS CASE
  WHEN regexp_matches(x, '\.\d*0\b') THEN sluice_json_equality_key(CAST(x AS VARCHAR))
  ELSE CAST(x AS VARCHAR)
END;
