-- Makes and removes the mirror's empty tables and views. PostgreSQL runs in the mode of `pg_upgrade`, in which each
-- new relation takes the oid that it is told to.

-- What this sets would outlast a client's transaction. The DELETE does nothing but fail in a read-only one.
CREATE FUNCTION stand_in.sluice_use_oids(class oid, row_type oid DEFAULT 0, width integer DEFAULT 0) RETURNS void
BEGIN ATOMIC
  DELETE FROM pg_description WHERE false;
  SELECT binary_upgrade_set_next_heap_pg_class_oid(class), binary_upgrade_set_next_index_pg_class_oid(class),
         binary_upgrade_set_next_heap_relfilenode(class), binary_upgrade_set_next_index_relfilenode(class),
         binary_upgrade_set_next_pg_type_oid(row_type),
         binary_upgrade_set_next_array_pg_type_oid((row_type::bigint + 0x20000000)::oid);
  SELECT binary_upgrade_set_next_attribute_versions(ARRAY(SELECT '0/0'::pg_lsn + generate_series(1, width)))
  WHERE row_type <> 0;
END;

-- Stands for a default or a check that only Sluice can evaluate.
CREATE FUNCTION stand_in.sluice_expression(text) RETURNS text STABLE RETURN $1;

-- In Sluice, indexes and counters do not share a schema's names with tables.
CREATE FUNCTION stand_in.sluice_free_name(schema oid, wanted name) RETURNS name LANGUAGE plpgsql AS $$
DECLARE
  candidate name := wanted;
  tries integer := 0;
BEGIN
  WHILE EXISTS (SELECT FROM pg_class WHERE relname = candidate AND relnamespace = schema) LOOP
    tries := tries + 1;
    candidate := left(wanted, 14) || tries;
  END LOOP;
  RETURN candidate;
END $$;

CREATE FUNCTION stand_in.sluice_alter(id regclass, action text, expression text, type text) RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
  EXECUTE format('ALTER TABLE %s ' || action, id, expression);
EXCEPTION WHEN OTHERS THEN
  EXECUTE format('ALTER TABLE %s ' || action, id, format('sluice_expression(%L)::%s', expression, type));
END $$;

CREATE FUNCTION stand_in.sluice_add_counter(id regclass, schema regnamespace, relation name, c jsonb) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
  counter text := format('%s.%I', schema, sluice_free_name(schema, relation || '_' || (c ->> 'name') || '_seq'));
BEGIN
  PERFORM sluice_use_oids(sluice_oid('pg_class', id::oid::text, 'counter', c ->> 'id'));
  IF c ->> 'counter' = 'serial' THEN
    EXECUTE format('CREATE SEQUENCE %s AS %s OWNED BY %s.%s.%I', counter, c ->> 'type', schema,
                   quote_ident(relation), c ->> 'name');
    EXECUTE format('ALTER TABLE %s ALTER %I SET DEFAULT nextval(%L)', id, c ->> 'name', counter);
  ELSE
    EXECUTE format('ALTER TABLE %s ALTER %I ADD GENERATED %s AS IDENTITY (SEQUENCE NAME %s)', id, c ->> 'name',
                   c ->> 'counter', counter);
  END IF;
END $$;

CREATE FUNCTION stand_in.sluice_add_rules(o jsonb, id regclass, schema oid) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
  part jsonb;
  made record;
BEGIN
  FOR part IN SELECT jsonb_array_elements(o -> 'columns') LOOP
    IF part ? 'counter' THEN
      PERFORM sluice_add_counter(id, schema, (o ->> 'name')::name, part);
    ELSIF part ? 'default' THEN
      PERFORM sluice_alter(id, format('ALTER %I SET DEFAULT (%%s)', replace(part ->> 'name', '%', '%%')),
                           part ->> 'default', part ->> 'type');
    END IF;
  END LOOP;
  FOR part IN SELECT jsonb_array_elements(o -> 'indexes') LOOP
    PERFORM sluice_use_oids(sluice_oid('pg_class', id::oid::text, 'index', part ->> 'name'));
    EXECUTE format(
      CASE part ->> 'role'
        WHEN 'primary key' THEN 'ALTER TABLE %2$s ADD CONSTRAINT %1$I PRIMARY KEY (%3$s)'
        WHEN 'unique constraint' THEN 'ALTER TABLE %2$s ADD CONSTRAINT %1$I UNIQUE (%3$s)'
        WHEN 'unique index' THEN 'CREATE UNIQUE INDEX %I ON %s (%s)'
        ELSE 'CREATE INDEX %I ON %s (%s)'
      END,
      sluice_free_name(schema, (part ->> 'name')::name), id,
      (SELECT string_agg(quote_ident(name), ', ') FROM jsonb_array_elements_text(part -> 'columns') AS name));
  END LOOP;
  -- NOT VALID keeps PostgreSQL from evaluating any of a user's expression.
  FOR part IN SELECT jsonb_array_elements(o -> 'checks') LOOP
    PERFORM sluice_alter(id, format('ADD CONSTRAINT %I CHECK (%%s) NOT VALID', replace(part ->> 'name', '%', '%%')),
                         part ->> 'condition', 'boolean');
  END LOOP;

  FOR made IN SELECT oid, contype, sluice_oid('pg_constraint', id::oid::text, conname) AS lasting
              FROM pg_constraint WHERE conrelid = id LOOP
    -- PostgreSQL 15 does not list NOT NULL as a constraint.
    IF made.contype = 'n' THEN
      DELETE FROM pg_constraint WHERE oid = made.oid;
      DELETE FROM pg_depend WHERE classid = 'pg_constraint'::regclass AND objid = made.oid;
    ELSE
      UPDATE pg_constraint SET oid = made.lasting, convalidated = true WHERE oid = made.oid;
      UPDATE pg_depend SET objid = made.lasting WHERE classid = 'pg_constraint'::regclass AND objid = made.oid;
      UPDATE pg_depend SET refobjid = made.lasting
      WHERE refclassid = 'pg_constraint'::regclass AND refobjid = made.oid;
    END IF;
  END LOOP;
END $$;

CREATE FUNCTION stand_in.sluice_create_relation(o jsonb, id oid, schema regnamespace) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
  -- Sluice has no system columns, so a user's column may have the name of one. It gets that name afterwards.
  reserved CONSTANT text[] := '{ctid,xmin,xmax,cmin,cmax,tableoid}';
  row_type oid := sluice_oid('pg_type', id::text);
  is_view boolean := o ->> 'kind' = 'view';
  c record;
BEGIN
  UPDATE pg_class SET relname = sluice_free_name(schema, relname)
  WHERE relname = (o ->> 'name')::name AND relnamespace = schema AND relkind IN ('i', 'S');

  PERFORM sluice_use_oids(id, row_type, jsonb_array_length(o -> 'columns'));
  EXECUTE format(
    CASE WHEN is_view THEN 'CREATE VIEW %s.%I AS SELECT %s' ELSE 'CREATE TABLE %s.%I (%s)' END, schema, o ->> 'name',
    (SELECT string_agg(format(CASE WHEN is_view THEN 'NULL::%2$s AS %1$I' WHEN "notNull" THEN '%I %s NOT NULL'
                                   ELSE '%I %s' END,
                              CASE WHEN name = ANY (reserved) THEN 'sluice reserved ' || name ELSE name END, type), ', ')
     FROM jsonb_to_recordset(o -> 'columns') AS (name text, type text, "notNull" boolean)));

  -- As PostgreSQL 15 has them.
  UPDATE pg_attribute SET attoptions = NULL, attstattarget = -1 WHERE attrelid = id AND attnum > 0;

  FOR c IN SELECT name, comment, place
           FROM ROWS FROM (jsonb_to_recordset(o -> 'columns') AS (name text, comment text))
                WITH ORDINALITY AS columns (name, comment, place)
           WHERE name = ANY (reserved) OR comment IS NOT NULL LOOP
    IF c.name = ANY (reserved) THEN
      DELETE FROM pg_attribute WHERE attrelid = id AND attname = c.name::name;
      UPDATE pg_attribute SET attname = c.name WHERE attrelid = id AND attnum = c.place;
    END IF;
    INSERT INTO pg_description SELECT id, 'pg_class'::regclass, c.place, c.comment WHERE c.comment IS NOT NULL;
  END LOOP;
END $$;

CREATE FUNCTION stand_in.sluice_add_relation(o jsonb, id oid, owner oid) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
  schema oid := o ->> 'schema';
BEGIN
  PERFORM sluice_create_relation(o, id, schema);
  CASE o ->> 'kind'
  WHEN 'view' THEN
    INSERT INTO pg_depend
    SELECT 'pg_rewrite'::regclass, rule.oid, 0, 'pg_class'::regclass, source::oid, 0, 'n'
    FROM pg_rewrite AS rule, jsonb_array_elements_text(o -> 'reads') AS source WHERE ev_class = id;
  ELSE
    PERFORM sluice_add_rules(o, id, schema);
    INSERT INTO pg_foreign_table SELECT id, (o ->> 'server')::oid WHERE o ? 'server';
  END CASE;

  INSERT INTO pg_description SELECT id, 'pg_class'::regclass, 0, o ->> 'comment' WHERE o ? 'comment';
  UPDATE pg_class SET relowner = owner, relacl = sluice_acl('r', owner, o -> 'grants') WHERE oid = id;
  IF owner <> 10 THEN
    UPDATE pg_class SET relowner = owner WHERE oid = ANY (ARRAY(
      SELECT indexrelid FROM pg_index WHERE indrelid = id
      UNION SELECT objid FROM pg_depend
      WHERE refclassid = 'pg_class'::regclass AND refobjid = id AND classid = 'pg_class'::regclass));
    UPDATE pg_type SET typowner = owner
    WHERE oid = ANY (SELECT unnest(ARRAY[reltype, (reltype::bigint + 0x20000000)::oid]) FROM pg_class WHERE oid = id);
  END IF;
END $$;

CREATE FUNCTION stand_in.sluice_remove_relation(id oid) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
  kind "char" := (SELECT relkind FROM pg_class WHERE oid = id);
BEGIN
  IF kind IS NULL THEN
    RETURN;
  END IF;
  DELETE FROM pg_foreign_table WHERE ftrelid = id;
  -- A changed relation comes back under the same oid, so the views that read it stay, and stay linked to it.
  UPDATE pg_depend SET refclassid = 0
  WHERE refclassid = 'pg_class'::regclass AND refobjid = id AND classid = 'pg_rewrite'::regclass AND deptype = 'n';
  EXECUTE format('DROP %s %s CASCADE', CASE kind WHEN 'v' THEN 'VIEW' ELSE 'TABLE' END, id::regclass);
  UPDATE pg_depend SET refclassid = 'pg_class'::regclass WHERE refclassid = 0 AND refobjid = id;
END $$;
