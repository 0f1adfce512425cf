/* Queries of PostgreSQL's catalog that give a call, with NULLs, of everything that takes Sluice's types alone. */

const TYPES = `'{bool,int2,int4,int8,float4,float8,numeric,text,bpchar,bytea,date,time,timetz,timestamp,timestamptz,
  interval,uuid,json,jsonb,text[],int4[],float8[],anyelement,anynonarray,anyarray,anycompatible,anycompatiblearray,"\\"any\\""}'::regtype[]::oid[]`;

const nullOf = (type: string) => `'NULL::' || CASE
  WHEN ${type}::regtype::text IN ('anyarray', 'anycompatiblearray') THEN 'int4[]'
  WHEN ${type}::regtype::text LIKE '%any%' THEN 'int4'
  ELSE format_type(${type}, -1) END`;

/** What only serves an operator, an aggregate, an index or a cast is no part of the language. */
const INTERNAL = `'^(implementation of|aggregate |I/O|hash|less-equal-greater|window RANGE|larger|smaller|deprecated|convert .* to |adjust|\\(internal)'`;

export const FUNCTION_CALLS = `
  SELECT format('SELECT "%s"(%s)%s', proname,
    (SELECT string_agg(${nullOf('type')}, ', ' ORDER BY place) FROM unnest(proargtypes::oid[]) WITH ORDINALITY t(type, place)),
    CASE prokind WHEN 'w' THEN ' OVER ()' END) AS sql
  FROM pg_proc LEFT JOIN pg_aggregate ON aggfnoid = oid
  WHERE pronamespace = 'pg_catalog'::regnamespace AND proargtypes::oid[] <@ ${TYPES} AND pronargs > 0
    AND provolatile <> 'v' AND provariadic = 0 AND coalesce(aggkind, 'n') = 'n' AND proname !~ '^(pg|has)_'
    AND prorettype <> ALL ('{cstring,internal}'::regtype[]) AND (prorettype <> 'record'::regtype OR proargmodes IS NOT NULL)
    AND coalesce(obj_description(oid, 'pg_proc'), '') !~ ${INTERNAL}
  ORDER BY 1`;

export const OPERATOR_CALLS = `
  SELECT concat_ws(' ', 'SELECT', CASE WHEN oprleft <> 0 THEN ${nullOf('oprleft')} END, oprname, ${nullOf('oprright')}) AS sql
  FROM pg_operator
  WHERE array_remove(ARRAY[oprleft, oprright], 0) <@ ${TYPES} AND oprname NOT IN ('<>', '<=', '>=', '>')
  ORDER BY 1`;
