-- Makes the mirror's objects from the descriptions of `src/pg-catalog/describe-object.ts`. Where DDL cannot give an
-- object the oid that it has in Sluice, its row is written directly. A client may call these functions, but only in a
-- read-only transaction, where they fail.

CREATE FUNCTION stand_in.sluice_acl(kind "char", owner oid, grants jsonb) RETURNS aclitem[] STABLE
RETURN (SELECT acldefault(kind, owner) || array_agg(makeaclitem(key::oid, owner, value, false))
        FROM jsonb_each_text(grants) HAVING count(*) > 0);

CREATE FUNCTION stand_in.sluice_options(options jsonb) RETURNS text[] STABLE
RETURN (SELECT array_agg(key || '=' || value) FROM jsonb_each_text(options));

-- An oid for what has none in Sluice, such as an index. It follows from the key, so it outlasts the mirror.
CREATE FUNCTION stand_in.sluice_oid(home regclass, VARIADIC key text[]) RETURNS oid LANGUAGE plpgsql AS $$
DECLARE
  candidate bigint := 0x40000000 + (hashtext(key::text) & 0x1fffffff);
  taken boolean;
BEGIN
  LOOP
    EXECUTE format('SELECT EXISTS (SELECT FROM %s WHERE oid = $1)', home) INTO taken USING candidate::oid;
    EXIT WHEN NOT taken;
    candidate := candidate + 1;
  END LOOP;
  RETURN candidate;
END $$;

CREATE FUNCTION stand_in.sluice_add_role(o jsonb, id oid) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  -- The mirror's own work is done as role 10, which must therefore stay, and stay a superuser.
  IF id = 10 THEN
    UPDATE pg_authid SET rolname = o ->> 'name', rolcanlogin = (o -> 'login')::boolean WHERE oid = id;
  ELSE
    INSERT INTO pg_authid (oid, rolname, rolsuper, rolinherit, rolcreaterole, rolcreatedb, rolcanlogin,
                           rolreplication, rolbypassrls, rolconnlimit)
    VALUES (id, o ->> 'name', (o -> 'superuser')::boolean, true, false, false, (o -> 'login')::boolean,
            false, false, -1);
  END IF;
  INSERT INTO pg_auth_members
  SELECT sluice_oid('pg_auth_members', id::text, parent), parent::oid, id, 10, false, true, true
  FROM jsonb_array_elements_text(o -> 'memberOf') AS parent;
  INSERT INTO pg_db_role_setting SELECT 0, id, sluice_options(o -> 'settings') WHERE o -> 'settings' <> '{}';
  INSERT INTO pg_default_acl
  SELECT sluice_oid('pg_default_acl', id::text, key), id, key::oid, 'r',
         (sluice_acl('r', id, value))[CASE key WHEN '0' THEN 1 ELSE 2 END:]
  FROM jsonb_each(o -> 'defaultGrants') WHERE value <> '{}';
  INSERT INTO pg_shdescription SELECT id, 'pg_authid'::regclass, o ->> 'comment' WHERE o ? 'comment';
END $$;

CREATE FUNCTION stand_in.sluice_add_schema(o jsonb, id oid, owner oid) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO pg_namespace VALUES (id, o ->> 'name', owner, sluice_acl('n', owner, o -> 'grants'));
  INSERT INTO pg_description SELECT id, 'pg_namespace'::regclass, 0, o ->> 'comment' WHERE o ? 'comment';
END $$;

CREATE FUNCTION stand_in.sluice_add_connector(connector text) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO pg_foreign_data_wrapper (oid, fdwname, fdwowner, fdwhandler, fdwvalidator, fdwconnection)
  SELECT sluice_oid('pg_foreign_data_wrapper', connector), connector, 10, 0, 0, 0
  WHERE NOT EXISTS (SELECT FROM pg_foreign_data_wrapper WHERE fdwname = connector::name);
END $$;

CREATE FUNCTION stand_in.sluice_add_server(o jsonb, id oid, owner oid) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  PERFORM sluice_add_connector(o ->> 'connector');
  INSERT INTO pg_foreign_server (oid, srvname, srvowner, srvfdw, srvacl, srvoptions)
  SELECT id, o ->> 'name', owner, oid, sluice_acl('S', owner, o -> 'grants'), sluice_options(o -> 'options')
  FROM pg_foreign_data_wrapper WHERE fdwname = (o ->> 'connector')::name;
  INSERT INTO pg_user_mapping
  SELECT sluice_oid('pg_user_mapping', id::text, key), key::oid, id, sluice_options(value)
  FROM jsonb_each(o -> 'mappings');
  INSERT INTO pg_description SELECT id, 'pg_foreign_server'::regclass, 0, o ->> 'comment' WHERE o ? 'comment';
END $$;

CREATE FUNCTION stand_in.sluice_remove(kind text, id oid) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  CASE kind
  WHEN 'role' THEN
    DELETE FROM pg_authid WHERE oid = id AND id <> 10;
    DELETE FROM pg_auth_members WHERE member = id;
    DELETE FROM pg_db_role_setting WHERE setrole = id;
    DELETE FROM pg_default_acl WHERE defaclrole = id;
    DELETE FROM pg_shdescription WHERE objoid = id;
  WHEN 'schema' THEN
    DELETE FROM pg_namespace WHERE oid = id;
    DELETE FROM pg_description WHERE objoid = id AND classoid = 'pg_namespace'::regclass;
  WHEN 'server' THEN
    DELETE FROM pg_foreign_server WHERE oid = id;
    DELETE FROM pg_user_mapping WHERE umserver = id;
    DELETE FROM pg_description WHERE objoid = id AND classoid = 'pg_foreign_server'::regclass;
  ELSE
    PERFORM sluice_remove_relation(id);
  END CASE;
END $$;

-- Gives the objects that PostgreSQL would not take, with its reasons. They must not keep the others out.
CREATE FUNCTION stand_in.sluice_apply(removed jsonb, added jsonb) RETURNS TABLE (id oid, reason text)
LANGUAGE plpgsql AS $$
DECLARE
  o jsonb;
  owner oid;
BEGIN
  FOR o IN SELECT jsonb_array_elements(removed) LOOP
    PERFORM sluice_remove(o ->> 'kind', (o ->> 'oid')::oid);
  END LOOP;
  FOR o IN SELECT jsonb_array_elements(added) LOOP
    id := o ->> 'oid';
    owner := o ->> 'owner';
    BEGIN
      CASE o ->> 'kind'
      WHEN 'role' THEN PERFORM sluice_add_role(o, id);
      WHEN 'schema' THEN PERFORM sluice_add_schema(o, id, owner);
      WHEN 'server' THEN PERFORM sluice_add_server(o, id, owner);
      ELSE PERFORM sluice_add_relation(o, id, owner);
      END CASE;
    EXCEPTION WHEN OTHERS THEN
      reason := SQLERRM;
      RETURN NEXT;
    END;
  END LOOP;
END $$;
