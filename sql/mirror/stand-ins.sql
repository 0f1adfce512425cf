-- Functions that answer for the real session. `install.sql` puts each in the place of PostgreSQL's functions of the
-- same name. A body in standard SQL is bound now, so it can still call a function that is about to be hidden.
CREATE SCHEMA stand_in;

CREATE FUNCTION stand_in.sluice_tell(question jsonb) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  RAISE INFO USING ERRCODE = 'SLASK', MESSAGE = question;
END $$;

-- The worker takes the message to the session, and has written the answer before the statement goes on.
CREATE FUNCTION stand_in.sluice_ask(topic text, arguments jsonb DEFAULT '{}') RETURNS jsonb STRICT
BEGIN ATOMIC
  SELECT stand_in.sluice_tell(jsonb_build_object('topic', topic, 'arguments', arguments));
  SELECT nullif(pg_read_file('answer.json')::jsonb, 'null');
END;

-- The session

CREATE FUNCTION stand_in.pg_backend_pid() RETURNS integer STABLE
RETURN (stand_in.sluice_ask('connection') ->> 'pid')::integer;

CREATE FUNCTION stand_in.inet_client_addr() RETURNS inet STABLE
RETURN (stand_in.sluice_ask('connection') ->> 'client_addr')::inet;

CREATE FUNCTION stand_in.inet_client_port() RETURNS integer STABLE
RETURN (stand_in.sluice_ask('connection') ->> 'client_port')::integer;

CREATE FUNCTION stand_in.current_query() RETURNS text
RETURN stand_in.sluice_ask('connection') ->> 'query';

CREATE FUNCTION stand_in.version() RETURNS text STABLE
RETURN stand_in.sluice_ask('server') ->> 'version';

CREATE FUNCTION stand_in.pg_postmaster_start_time() RETURNS timestamptz STABLE
RETURN (stand_in.sluice_ask('server') ->> 'start')::timestamptz;

-- The one temporary schema is always there, but is a session's own only while it holds something.
CREATE FUNCTION stand_in.current_schemas(boolean) RETURNS name[] STABLE STRICT
RETURN CASE WHEN EXISTS (SELECT FROM pg_class WHERE relnamespace = pg_my_temp_schema())
            THEN pg_catalog.current_schemas($1) ELSE array_remove(pg_catalog.current_schemas($1), 'pg_temp_0') END;

-- PGlite's own sleep keeps a core busy, and cannot be cancelled.
CREATE FUNCTION stand_in.pg_sleep(seconds float8) RETURNS void STRICT
RETURN (stand_in.sluice_ask('sleep', jsonb_build_object('seconds', seconds)) #>> '{}')::void;

CREATE FUNCTION stand_in.pg_sleep_for(interval) RETURNS void STRICT
RETURN stand_in.pg_sleep(extract(epoch FROM $1));

CREATE FUNCTION stand_in.pg_cursor(
  OUT name text, OUT statement text, OUT is_holdable boolean, OUT is_binary boolean, OUT is_scrollable boolean,
  OUT creation_time timestamptz
) RETURNS SETOF record STABLE ROWS 10
BEGIN ATOMIC
  SELECT * FROM jsonb_populate_recordset(NULL::pg_cursors, stand_in.sluice_ask('cursors'));
END;

CREATE FUNCTION stand_in.pg_prepared_statement(
  OUT name text, OUT statement text, OUT prepare_time timestamptz, OUT parameter_types regtype[],
  OUT result_types regtype[], OUT from_sql boolean, OUT generic_plans bigint, OUT custom_plans bigint
) RETURNS SETOF record STABLE ROWS 10
BEGIN ATOMIC
  SELECT * FROM jsonb_populate_recordset(NULL::pg_prepared_statements, stand_in.sluice_ask('statements'));
END;

-- Settings

CREATE FUNCTION stand_in.current_setting(text, boolean DEFAULT false) RETURNS text STABLE STRICT
RETURN stand_in.sluice_ask('setting', jsonb_build_object('name', $1, 'missingOk', $2)) #>> '{}';

CREATE FUNCTION stand_in.set_config(text, text, boolean) RETURNS text
RETURN stand_in.sluice_ask('set', jsonb_build_object('name', $1, 'value', $2, 'isLocal', $3)) #>> '{}';

-- The session's settings, with what PostgreSQL says about those that it has too.
CREATE FUNCTION stand_in.pg_show_all_settings(
  OUT name text, OUT setting text, OUT unit text, OUT category text, OUT short_desc text, OUT extra_desc text,
  OUT context text, OUT vartype text, OUT source text, OUT min_val text, OUT max_val text, OUT enumvals text[],
  OUT boot_val text, OUT reset_val text, OUT sourcefile text, OUT sourceline integer, OUT pending_restart boolean
) RETURNS SETOF record STABLE ROWS 100 SECURITY DEFINER
BEGIN ATOMIC
  SELECT own.name, shown.value, unit, coalesce(category, 'Customized Options'), short_desc, extra_desc,
         coalesce(context, 'user'), coalesce(vartype, 'string'),
         CASE WHEN own.value = own.reset THEN 'default' ELSE 'session' END,
         min_val, max_val, enumvals, shown.reset, shown.reset, NULL::text, NULL::integer, false
  FROM jsonb_to_recordset(stand_in.sluice_ask('settings')) AS own (name text, value text, reset text)
  LEFT JOIN pg_catalog.pg_show_all_settings() AS known ON known.name = own.name,
  LATERAL (
    SELECT texts[1], texts[2] FROM (
      SELECT array_agg(CASE WHEN unit = 'ms' AND spelled ~ '[a-z]$'
                            THEN (extract(epoch FROM spelled::interval) * 1000)::bigint::text ELSE spelled END)
      FROM unnest(ARRAY[own.value, own.reset]) AS spelled
    ) AS in_units (texts)
  ) AS shown (value, reset)
  ORDER BY lower(own.name);
END;

-- Other connections

CREATE FUNCTION stand_in.pg_cancel_backend(pid integer) RETURNS boolean STRICT
RETURN stand_in.sluice_ask('cancel', jsonb_build_object('pid', pid))::boolean;

CREATE FUNCTION stand_in.pg_terminate_backend(pid integer, timeout bigint DEFAULT 0) RETURNS boolean STRICT
RETURN stand_in.sluice_ask('terminate', jsonb_build_object('pid', pid))::boolean;

CREATE FUNCTION stand_in.pg_stat_get_activity(
  integer, OUT datid oid, OUT pid integer, OUT usesysid oid, OUT application_name text, OUT state text,
  OUT query text, OUT wait_event_type text, OUT wait_event text, OUT xact_start timestamptz,
  OUT query_start timestamptz, OUT backend_start timestamptz, OUT state_change timestamptz, OUT client_addr inet,
  OUT client_hostname text, OUT client_port integer, OUT backend_xid xid, OUT backend_xmin xid,
  OUT backend_type text, OUT ssl boolean, OUT sslversion text, OUT sslcipher text, OUT sslbits integer,
  OUT ssl_client_dn text, OUT ssl_client_serial numeric, OUT ssl_issuer_dn text, OUT gss_auth boolean,
  OUT gss_princ text, OUT gss_enc boolean, OUT gss_delegation boolean, OUT leader_pid integer, OUT query_id bigint
) RETURNS SETOF record STABLE ROWS 100
BEGIN ATOMIC
  SELECT (SELECT oid FROM pg_database), pid, usesysid, application_name, state, query, wait_event_type, wait_event,
         xact_start, query_start, backend_start, state_change, client_addr, client_hostname, client_port,
         backend_xid, backend_xmin, backend_type, NULL::boolean, NULL, NULL, NULL::integer, NULL, NULL::numeric,
         NULL, false, NULL, false, false, leader_pid, query_id
  FROM jsonb_populate_recordset(NULL::pg_stat_activity, stand_in.sluice_ask('activity'))
  WHERE pid = coalesce($1, pid);
END;

CREATE FUNCTION stand_in.pg_stat_get_db_numbackends(oid) RETURNS integer STABLE STRICT
RETURN (SELECT count(*) FROM stand_in.pg_stat_get_activity(NULL) WHERE datid = $1);

-- Sluice takes no locks, so there are none to show, to wait for or to release.

CREATE FUNCTION stand_in.pg_lock_status() RETURNS SETOF pg_locks ROWS 1
BEGIN ATOMIC
  SELECT (NULL::pg_locks).* WHERE false;
END;

CREATE FUNCTION stand_in.pg_blocking_pids(integer) RETURNS integer[] STRICT RETURN '{}'::integer[];

CREATE FUNCTION stand_in.pg_advisory_unlock_all() RETURNS void RETURN ''::void;

-- Views, which have only their columns here

CREATE FUNCTION stand_in.pg_get_viewdef(oid, boolean DEFAULT false) RETURNS text STABLE STRICT
RETURN CASE WHEN $1 < 16000 THEN pg_catalog.pg_get_viewdef($1, $2)
            ELSE stand_in.sluice_ask('view', jsonb_build_object('oid', $1::bigint)) #>> '{}' END;

CREATE FUNCTION stand_in.pg_get_viewdef(oid, integer) RETURNS text STABLE STRICT
RETURN stand_in.pg_get_viewdef($1, true);

CREATE FUNCTION stand_in.pg_get_viewdef(text, boolean DEFAULT false) RETURNS text STABLE STRICT
RETURN stand_in.pg_get_viewdef($1::regclass::oid, $2);

-- The sizes and counters of the mirror's empty tables would be wrong, so they are unknown.

CREATE FUNCTION stand_in.pg_relation_size(regclass, text DEFAULT 'main') RETURNS bigint RETURN NULL::bigint;
CREATE FUNCTION stand_in.pg_table_size(regclass) RETURNS bigint RETURN NULL::bigint;
CREATE FUNCTION stand_in.pg_indexes_size(regclass) RETURNS bigint RETURN NULL::bigint;
CREATE FUNCTION stand_in.pg_total_relation_size(regclass) RETURNS bigint RETURN NULL::bigint;
CREATE FUNCTION stand_in.pg_database_size(name) RETURNS bigint RETURN NULL::bigint;
CREATE FUNCTION stand_in.pg_database_size(oid) RETURNS bigint RETURN NULL::bigint;
CREATE FUNCTION stand_in.pg_tablespace_size(name) RETURNS bigint RETURN NULL::bigint;
CREATE FUNCTION stand_in.pg_tablespace_size(oid) RETURNS bigint RETURN NULL::bigint;
CREATE FUNCTION stand_in.pg_sequence_last_value(regclass) RETURNS bigint RETURN NULL::bigint;
CREATE FUNCTION stand_in.pg_stat_get_live_tuples(oid) RETURNS bigint STABLE RETURN NULL::bigint;

-- Columns of PostgreSQL 15 that have since been renamed. SQL reads `d.f` as `f(d)` where there is no such column.

CREATE FUNCTION stand_in.daticulocale(pg_database) RETURNS text IMMUTABLE RETURN $1.datlocale;
CREATE FUNCTION stand_in.colliculocale(pg_collation) RETURNS text IMMUTABLE RETURN $1.colllocale;
