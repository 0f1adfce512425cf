-- Checks that PostgreSQL makes and DuckDB does not.

CREATE MACRO pg.fail(code, message) AS error(concat('sluice:', code, ':', message));

CREATE MACRO pg.nonzero(x) AS CASE WHEN x = 0 THEN pg.fail('22012', 'division by zero') ELSE x END;

-- Spaces past the end are dropped without complaint, as the standard asks.
CREATE MACRO pg.fit_length(x, size, type_name) AS CASE
  WHEN length(rtrim(x, ' ')) > size THEN pg.fail('22001', concat('value too long for type ', type_name, '(', size, ')'))
  ELSE left(x, size)
END;

-- A bare numeric keeps 18 decimals. A value that needs more of them to stay itself is refused.
CREATE MACRO pg.free_numeric(x) AS CASE
  WHEN abs(CAST(x AS DOUBLE)) < 1e-6
    AND abs(CAST(CAST(x AS DECIMAL(38, 18)) AS DOUBLE) - CAST(x AS DOUBLE)) > 1e-12 * abs(CAST(x AS DOUBLE))
    THEN pg.fail('22003', concat('value ', x, ' needs more than the 18 decimals of a numeric without a declared scale'))
  ELSE CAST(x AS DECIMAL(38, 18))
END;

CREATE MACRO pg.jsonb_scalar(x, wanted) AS CASE
  WHEN x IS NULL THEN NULL
  WHEN CASE wanted WHEN 'boolean' THEN json_type(x) = 'BOOLEAN' ELSE json_type(x) IN ('BIGINT', 'UBIGINT', 'DOUBLE') END
    THEN CAST(x AS VARCHAR)
  ELSE pg.fail('22023', concat('cannot cast jsonb value ', x, ' to type ', wanted))
END;

CREATE MACRO pg.at_least(x, least_value) AS CASE WHEN x < least_value THEN least_value ELSE x END;

-- ANY of the results if `decisive` is true, and ALL if it is false.
CREATE MACRO pg.quantify(results, decisive) AS CASE
  WHEN list_contains(results, decisive) THEN decisive
  WHEN list_count(results) = len(results) THEN NOT decisive
END;
