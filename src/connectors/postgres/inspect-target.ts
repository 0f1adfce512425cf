import type { FieldDef } from 'pg';
import type { TextRow } from '../../types/row-batch.js';
import type { RemoteTable } from '../sql/remote-table.js';
import { bound, sql, type Sql } from '../sql/sql.js';
import { subqueryOf, type TableName, type Target } from '../sql/target.js';
import { quoteTable } from '../sql/write/table-definition.js';
import { postgresColumn, type ColumnFacts } from './postgres-column.js';
import { postgresDialect as dialect } from './postgres-dialect.js';

type Run = (statement: Sql) => Promise<{ rows: readonly TextRow[]; fields: readonly FieldDef[] }>;

/** A row that is updated gets a new `xmin`. A table that is rewritten gets a new file, in which `ctid` means another row. */
const STORED_VERSION = `concat_ws(' ', t.tableoid, pg_catalog.pg_relation_filenode(t.tableoid), t.xmin)`;
const CONTENT_VERSION = `encode(pg_catalog.sha256(convert_to(ROW(t.*)::text, 'UTF8')), 'hex')`;

export function inspectTarget(target: Target, run: Run): Promise<RemoteTable | undefined> {
  return 'query' in target ? inspectQuery(target.query, run) : inspectTable(target, run);
}

async function inspectTable(name: TableName, run: Run): Promise<RemoteTable | undefined> {
  const { rows } = await run(sql`
    SELECT n.nspname, c.relkind, c.relrowsecurity OR c.relhasrules, ${factsOf(`
      SELECT attnum, attname::text COLLATE "C", atttypid, atttypmod, attcollation, attnotnull AND c.relkind <> 'f',
        atthasdef OR attidentity <> '', attgenerated <> ''
      FROM pg_catalog.pg_attribute WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped`)}
    FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
    WHERE c.oid = pg_catalog.to_regclass(${bound(quoteTable(name, dialect))}) AND c.relkind IN ('r', 'p', 'v', 'm', 'f')`);
  const [[schema, kind, hasRules, facts] = []] = rows;
  if (!schema) return undefined;
  const isStored = kind === 'r' || kind === 'p';
  return {
    source: quoteTable({ schema, table: name.table }, dialect),
    schema,
    columns: columnsOf(facts),
    locators: isStored ? [{ selected: 't.ctid', type: { kind: 'text' } }] : [],
    version: isStored ? STORED_VERSION : CONTENT_VERSION,
    takesBulk: isStored && hasRules === 'f',
  };
}

async function inspectQuery(query: string, run: Run): Promise<RemoteTable> {
  const source = subqueryOf(query);
  const { fields } = await run(`SELECT * FROM ${source} AS t LIMIT 0`);
  const given = fields.map(({ name, dataTypeID: type, dataTypeModifier: modifier }, place) => ({
    place,
    name,
    type,
    modifier,
  }));
  const { rows } = await run(
    sql`SELECT ${factsOf(sql`
    SELECT place, name COLLATE "C", type, modifier, NULL::oid, false, false, false
    FROM json_to_recordset(${bound(JSON.stringify(given))}) AS f (place int, name text, type oid, modifier int)`)}`,
  );
  return {
    source,
    columns: columnsOf(rows[0]?.[0]),
    locators: [],
    version: CONTENT_VERSION,
    takesBulk: false,
  };
}

/** A JSON array of `ColumnFacts`, with each domain taken for its base type. */
function factsOf(attributes: Sql): Sql {
  return sql`(
    WITH RECURSIVE a (place, name, type, modifier, coll, required, defaulted, generated) AS (
      (${attributes}) UNION ALL
      SELECT place, name, typbasetype, typtypmod, coll, required, defaulted, generated
      FROM a JOIN pg_catalog.pg_type d ON d.oid = a.type AND d.typtype = 'd')
    SELECT json_agg(json_build_object(
      'name', a.name, 'oid', a.type::int8, 'modifier', a.modifier, 'typeName', y.typname,
      'typeSchema', y.typnamespace::regnamespace, 'isEnum', y.typtype = 'e',
      'isEnumArray', EXISTS (SELECT FROM pg_catalog.pg_type e WHERE e.oid = y.typelem AND e.typtype = 'e'),
      'isNullable', NOT a.required, 'hasDefault', a.defaulted, 'isGenerated', a.generated,
      'isUnicode', current_setting('server_encoding') = 'UTF8',
      'equalsByBytes', coalesce(l.collisdeterministic, false),
      'sortsByBytes', l.collprovider = 'c' AND l.collcollate IN ('C', 'POSIX') OR l.collprovider = 'd' AND (
        SELECT b.datcollate IN ('C', 'POSIX') AND coalesce(to_jsonb(b) ->> 'datlocprovider', 'c') = 'c'
        FROM pg_catalog.pg_database b WHERE b.datname = current_database())) ORDER BY a.place)
    FROM a JOIN pg_catalog.pg_type y ON y.oid = a.type AND y.typtype <> 'd'
    LEFT JOIN pg_catalog.pg_collation l ON l.oid = a.coll)`;
}

function columnsOf(json: string | null | undefined): RemoteTable['columns'] {
  return (JSON.parse(json ?? '[]') as ColumnFacts[]).map(postgresColumn);
}
