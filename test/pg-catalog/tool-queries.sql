-- Queries that use the catalogs, columns and functions that these tools are known to use. They are not the tools' own
-- text, and the tools are not run. A read-only role sends them to the tables of `prepareShop`.

-- Metabase lists the tables that it may read
SELECT c.relname, c.relkind, d.description, nullif(s.n_live_tup, 0)
FROM pg_catalog.pg_class c
JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
LEFT JOIN pg_catalog.pg_description d ON d.objoid = c.oid AND d.objsubid = 0 AND d.classoid = 'pg_class'::regclass
LEFT JOIN pg_stat_user_tables s ON (s.schemaname, s.relname) = (n.nspname, c.relname)
WHERE n.nspname = 'public' AND c.relname IN (
  SELECT name FROM (
    SELECT schemaname, tablename FROM pg_tables UNION SELECT schemaname, viewname FROM pg_views
    UNION SELECT schemaname, matviewname FROM pg_matviews
  ) AS known (schema, name)
  WHERE has_schema_privilege(current_user, schema, 'usage')
    AND has_any_column_privilege(current_user, format('%I.%I', schema, name), 'select')
) ORDER BY 1
--> clicks|r|Raw|∅
--> orders|r|∅|∅
--> pages|v|∅|∅

-- Metabase reads columns and keys
SELECT c.column_name, c.udt_name, c.is_nullable, k.column_name IS NOT NULL, c.column_default LIKE 'nextval(%',
       col_description(CAST(CAST(format('%I.%I', c.table_schema, c.table_name) AS regclass) AS oid), c.ordinal_position)
FROM information_schema.columns c
LEFT JOIN (
  information_schema.table_constraints t JOIN information_schema.key_column_usage u USING (constraint_name, table_name)
) k ON (k.table_name, k.column_name, k.constraint_type) = (c.table_name, c.column_name, 'PRIMARY KEY')
WHERE c.table_name = 'orders' ORDER BY c.ordinal_position
--> id|int4|NO|t|t|∅
--> total|numeric|NO|f|f|Net
--> tags|_text|YES|f|∅|∅

-- Metabase looks for enums and foreign keys
SELECT (SELECT count(*) FROM pg_type WHERE oid IN (SELECT enumtypid FROM pg_enum)),
       (SELECT count(*) FROM pg_constraint WHERE contype = 'f'::"char")
--> 0|0

-- Superset lists databases, and finds its own connection
SELECT count(*) FROM pg_database d JOIN pg_stat_activity a ON a.datid = d.oid
WHERE NOT datistemplate AND d.datname = current_database() AND pid = pg_backend_pid()
--> 1

-- SQLAlchemy reflects a counter and a key
SELECT pg_get_serial_sequence('orders', 'id'), json_build_object('start', seqstart, 'cycle', seqcycle),
       (SELECT generate_subscripts(indkey, 1) FROM pg_index WHERE indrelid = 'orders'::regclass)
FROM pg_sequence WHERE pg_table_is_visible(seqrelid)
--> public.orders_id_seq|{"start" : 1, "cycle" : false}|0

-- Grafana reads the version and looks for TimescaleDB
SELECT current_setting('server_version_num')::int / 100 >= 1500,
       (SELECT extversion FROM pg_extension WHERE extname = 'timescaledb')
--> t|∅

-- Grafana lists the tables of the search path
SELECT quote_ident(table_name) FROM information_schema.tables
WHERE table_name <> ALL (parse_ident('no.such')) AND quote_ident(table_schema) IN (
  SELECT trim(path[i]) FROM string_to_array(current_setting('search_path'), ',') AS path,
       generate_series(array_lower(path, 1), array_upper(path, 1)) AS i
) ORDER BY table_name
--> clicks
--> orders
--> pages

-- Tableau finds a primary key through its driver
SELECT attname, (key).n FROM (
  SELECT indrelid, information_schema._pg_expandarray(indkey) AS key FROM pg_index WHERE indisprimary
) keys JOIN pg_attribute ON attrelid = indrelid AND attnum = (key).x
WHERE indrelid::regclass::text = 'orders'
--> id|1

-- Tableau reads a list through a cursor, and probes with a temporary table
BEGIN; SELECT 1 AS "COL" INTO TEMPORARY TABLE "#Probe";
DECLARE "SQL_CUR1" CURSOR WITH HOLD FOR SELECT relname FROM pg_class WHERE relnamespace = pg_my_temp_schema();
DROP TABLE "#Probe"; COMMIT; FETCH 2048 IN "SQL_CUR1"
--> #Probe

-- Power BI loads types by their receive functions
SELECT t.typname, CASE WHEN p.proname = 'array_recv' THEN 'a' ELSE t.typtype END, t.typelem, r.rngsubtype
FROM pg_type t JOIN pg_proc p ON p.oid = t.typreceive LEFT JOIN pg_range r ON r.rngtypid = t.oid
WHERE t.typname IN ('int4', '_text', 'numrange', 'clicks') ORDER BY 1
--> _text|a|25|∅
--> clicks|c|0|∅
--> int4|b|0|∅
--> numrange|r|0|1700

-- Power BI navigates
SELECT table_name, table_type, (SELECT character_set_name FROM information_schema.character_sets),
       (SELECT count(*) FROM information_schema.referential_constraints)
FROM INFORMATION_SCHEMA.tables WHERE table_schema = 'public' ORDER BY 1
--> clicks|BASE TABLE|UTF8|0
--> orders|BASE TABLE|UTF8|0
--> pages|VIEW|UTF8|0

-- DBeaver connects
SELECT current_schema(), session_user, (SELECT setting FROM pg_settings WHERE name = 'standard_conforming_strings'),
       (SELECT catcode FROM pg_get_keywords() WHERE word = 'select'), (SELECT reltype FROM pg_class WHERE 1 <> 1)
--> public|analyst|on|R|∅

-- DBeaver browses a table
SELECT pg_get_partkeydef(c.oid), pg_get_expr(relpartbound, c.oid), amname, rolsuper, spcname,
       pg_stat_get_numscans(c.oid) >= 0, coalesce(pg_total_relation_size(c.oid), 0) >= 0,
       (SELECT count(*) FROM pg_inherits WHERE inhrelid = c.oid)
FROM pg_class c JOIN pg_am m ON m.oid = relam JOIN pg_roles r ON r.oid = relowner
LEFT JOIN pg_tablespace s ON s.oid = reltablespace WHERE relname = 'clicks'
--> ∅|∅|heap|t|∅|t|t|0

-- DataGrip connects
SELECT pg_postmaster_start_time() < now(), pg_is_in_recovery(), txid_current() % 4294967296 > 0,
       (SELECT count(*) FROM pg_locks WHERE NOT granted), EXISTS (SELECT FROM pg_timezone_abbrevs WHERE abbrev = 'CET'),
       EXISTS (SELECT FROM pg_timezone_names WHERE name = 'Europe/Oslo')
--> t|f|t|0|t|t

-- DataGrip finds what has changed in a schema
SELECT relname, age(c.xmin) >= 0, ARRAY(SELECT rulename FROM pg_rewrite WHERE ev_class = c.oid),
       ARRAY(SELECT tgname FROM pg_trigger WHERE tgrelid = c.oid UNION SELECT polname FROM pg_policy),
       (SELECT count(*) FROM pg_proc LEFT JOIN pg_aggregate ON aggfnoid = oid WHERE pronamespace = c.relnamespace),
       (SELECT srvname FROM pg_foreign_table JOIN pg_foreign_server s ON s.oid = ftserver WHERE ftrelid = c.oid)
FROM pg_class c WHERE relnamespace = 2200::oid AND relname IN ('clicks', 'pages') ORDER BY 1
--> clicks|t|{}|{}|0|∅
--> pages|t|{_RETURN}|{}|0|∅

-- dbt finds the dependencies of views
SELECT DISTINCT v.relname, t.relname
FROM pg_depend d JOIN pg_rewrite r ON r.oid = d.objid AND d.classid = 'pg_rewrite'::regclass
JOIN pg_class v ON v.oid = r.ev_class JOIN pg_class t ON t.oid = d.refobjid AND d.refclassid = 'pg_class'::regclass
WHERE v.oid <> t.oid AND v.relnamespace = 'public'::regnamespace AND NOT pg_is_other_temp_schema(v.relnamespace)
--> pages|clicks

-- dbt reads grants
SELECT privilege_type FROM information_schema.role_table_grants
WHERE grantee = current_role AND table_name = 'orders' ORDER BY 1
--> INSERT
--> SELECT

-- DuckDB and Trino read a table's shape
SELECT relpages, attname, format_type(atttypid, atttypmod), attndims, contype
FROM pg_class c JOIN pg_attribute ON attrelid = c.oid AND attnum > 0
LEFT JOIN pg_constraint ON conrelid = c.oid AND attnum = ANY (conkey) WHERE relname = 'orders' ORDER BY attnum
--> 0|id|integer|0|p
--> 0|total|numeric(8,2)|0|∅
--> 0|tags|text[]|1|∅
