-- Text and bytea.

CREATE MACRO pg.byte_values(x) AS
  list_transform(regexp_extract_all(hex(x), '..'), lambda pair: CAST('0x' || pair AS INTEGER));

CREATE MACRO pg.joined(pieces) AS list_aggregate(list_prepend('', pieces), 'string_agg', '')
  || CASE WHEN pieces IS NOT NULL THEN '' END;

CREATE MACRO pg.latin1_text(x) AS pg.joined(list_transform(pg.byte_values(x), lambda code: chr(code)));
