-- All clients take turns in one PostgreSQL session, some of them as superusers. A read-only transaction that is rolled
-- back does not stop a function from writing a file, holding a lock or changing the role. So only the volatile
-- functions that are named here stay within reach.
CREATE TABLE stand_in.hidden AS
SELECT oid, proname, proname IN (SELECT proname FROM pg_proc WHERE pronamespace = 'stand_in'::regnamespace) AS replaced
FROM pg_proc WHERE pronamespace = 'pg_catalog'::regnamespace;

DELETE FROM stand_in.hidden USING pg_proc AS f
WHERE f.oid = hidden.oid AND NOT replaced AND (
  -- These are stable, but would read the empty tables or the files.
  f.provolatile <> 'v' AND f.proname !~ '^(table|schema|database)_to_xml|^pg_config$|^pg_stat_get_backend_'
  -- SQL cannot call these.
  OR 'internal'::regtype = ANY (f.proargtypes) OR f.prorettype IN ('trigger'::regtype, 'language_handler'::regtype)
  OR f.proname IN (
    'array_sample', 'array_shuffle', 'clock_timestamp', 'gen_random_uuid', 'pg_collation_actual_version',
    'pg_database_collation_actual_version', 'pg_is_in_recovery', 'pg_jit_available', 'pg_partition_ancestors',
    'pg_partition_tree', 'pg_prepared_xact', 'pg_stat_clear_snapshot', 'plpgsql_validator', 'random', 'random_normal',
    'timeofday'
  )
);

CREATE TABLE stand_in.views AS
SELECT ev_class::regclass::text AS name, pg_get_viewdef(ev_class) AS query, array_to_string(reloptions, ', ') AS options
FROM pg_rewrite JOIN pg_class ON pg_class.oid = ev_class
WHERE rulename = '_RETURN' AND EXISTS (
  SELECT FROM regexp_matches(ev_action::text, ':funcid (\d+)', 'g') AS call JOIN stand_in.hidden ON oid = call[1]::oid
);

-- PostgreSQL runs a built-in function by its oid whatever `pg_proc` says, so each needs a new row. The old one is marked
-- as a procedure, which the parser allows in no query, while the stand-ins that are already bound to it still work.
UPDATE pg_proc SET proname = 'hidden_' || proname, prokind = 'p', proacl = NULL
WHERE oid IN (SELECT oid FROM stand_in.hidden);
DELETE FROM pg_init_privs WHERE classoid = 'pg_proc'::regclass AND objoid IN (SELECT oid FROM stand_in.hidden);
UPDATE pg_proc SET pronamespace = 'pg_catalog'::regnamespace WHERE pronamespace = 'stand_in'::regnamespace;
INSERT INTO pg_proc (oid, proname, pronamespace, proowner, prolang, procost, prorows, provariadic, prosupport, prokind,
                     prosecdef, proleakproof, proisstrict, proretset, provolatile, proparallel, pronargs,
                     pronargdefaults, prorettype, proargtypes, proallargtypes, proargmodes, proargnames,
                     proargdefaults, prosrc)
SELECT oid::bigint + 0x40000000, hidden.proname, 'pg_catalog'::regnamespace, proowner,
       (SELECT oid FROM pg_language WHERE lanname = 'plpgsql'), procost, prorows, provariadic, 0, 'f',
       false, false, false, proretset, 'v', proparallel, pronargs,
       pronargdefaults, prorettype, proargtypes, proallargtypes, proargmodes, proargnames, proargdefaults,
       format('BEGIN RAISE feature_not_supported USING MESSAGE = %L; END',
              format('function %s is not supported', hidden.proname))
FROM pg_proc AS f JOIN stand_in.hidden USING (oid) WHERE NOT replaced;

DO $$
DECLARE
  view record;
BEGIN
  FOR view IN SELECT * FROM stand_in.views LOOP
    EXECUTE format('CREATE OR REPLACE VIEW %s %s AS %s', view.name, 'WITH (' || view.options || ')', view.query);
  END LOOP;
END $$;

DELETE FROM pg_depend WHERE classid = 'pg_proc'::regclass AND refobjid = 'stand_in'::regnamespace;
DROP SCHEMA stand_in CASCADE;

-- What Sluice's own catalog supplies, and what Sluice does not have.
DELETE FROM pg_namespace WHERE nspname = 'public';
DELETE FROM pg_description WHERE classoid = 'pg_namespace'::regclass AND objoid = 2200;
DELETE FROM pg_authid WHERE rolname IN ('pg_read_all_data', 'pg_write_all_data');
DELETE FROM pg_database WHERE datistemplate;
DELETE FROM pg_shdescription;
UPDATE pg_database SET datname = 'sluice';
UPDATE pg_authid SET rolname = 'sluice' WHERE oid = 10;

-- The first temporary table would make these schemas, under oids that belong to Sluice's own objects.
INSERT INTO pg_namespace VALUES (16000, 'pg_temp_0', 10, NULL), (15999, 'pg_toast_temp_0', 10, NULL);
