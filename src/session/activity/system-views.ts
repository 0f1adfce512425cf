import { ADMINISTRATOR, PUBLIC, SYSTEM_SCHEMA } from '../../catalog/built-in.js';
import type { Names } from '../../catalog/names.js';
import { nounOf, type SystemView } from '../../catalog/objects.js';
import { shownOptions } from '../../catalog/sources/option-rights.js';
import { registrationOf } from '../../catalog/sources/registration-of.js';
import { takesConcurrentInserts } from '../../catalog/sources/source-of.js';
import type { Option } from '../../connectors/api/option-schema.js';
import type { RawOptions } from '../../connectors/api/parse-options.js';
import type { TextRow } from '../../types/row-batch.js';
import type { PlainKind } from '../../types/sql-type.js';
import { definitionsSql } from '../export/definitions-sql.js';
import type { Services } from '../services.js';
import { STREAMS_VIEW } from './streams-view.js';

type Value = string | number | boolean | Date | undefined;

export interface Definition {
  readonly comment: string;
  readonly columns: Readonly<Record<string, PlainKind>>;
  /** Only what the role may know of. */
  rows(services: Services, names: Names): readonly (readonly Value[])[];
}

/** Stored views refer to these by oid and by column position, so new ones go at the end. */
const DEFINITIONS: Readonly<Record<string, Definition>> = {
  connectors: {
    comment: 'The connectors that may follow USING and FOREIGN DATA WRAPPER',
    columns: { name: 'text', summary: 'text' },
    rows: ({ connectors }) => connectors.all().map(({ name, summary }) => [name, summary]),
  },
  options: {
    comment: "Each connector's options",
    columns: {
      connector: 'text',
      name: 'text',
      role: 'text',
      required: 'bool',
      default_value: 'text',
      description: 'text',
    },
    rows: ({ connectors }) =>
      connectors
        .all()
        .flatMap((connector) =>
          Object.entries<Option<unknown>>(connector.options).map(([name, option]) => [
            connector.name,
            name,
            option.role,
            option.required,
            option.default,
            option.description,
          ]),
        ),
  },
  servers: {
    comment: 'The servers that you may use',
    columns: { name: 'text', connector: 'text', owner: 'text', options: 'jsonb' },
    rows: (services, { catalog, access }) =>
      catalog
        .all('server')
        .filter((server) => access.has('usage', server))
        .map((server) => [
          server.name,
          server.connector,
          catalog.find(server.owner)?.name,
          optionsJson(server, services),
        ]),
  },
  tables: {
    comment: 'The tables and views that you may read or write; options are shown to the owner',
    columns: {
      schema: 'text',
      name: 'text',
      kind: 'text',
      owner: 'text',
      connector: 'text',
      server: 'text',
      options: 'jsonb',
      concurrent_inserts: 'bool',
    },
    rows: (services, { catalog, access }) =>
      catalog
        .relations()
        .filter(
          (relation) =>
            relation.kind !== 'system' && (access.has('select', relation) || access.has('insert', relation)),
        )
        .map((relation) => {
          const source = relation.kind === 'foreign' ? relation : undefined;
          return [
            catalog.find(relation.schema)?.name,
            relation.name,
            nounOf(relation),
            catalog.find(relation.owner)?.name,
            source?.connector,
            source?.server && catalog.find(source.server)?.name,
            source && access.actsAs(source.owner) ? optionsJson(source, services) : undefined,
            source !== undefined &&
              takesConcurrentInserts(source, access.role.oid, catalog, services.connectors),
          ];
        }),
  },
  activity: {
    comment: 'Your connections; an administrator sees all',
    columns: {
      pid: 'int4',
      role: 'text',
      application: 'text',
      address: 'text',
      state: 'text',
      session_start: 'timestamptz',
      transaction_start: 'timestamptz',
      query_start: 'timestamptz',
      query: 'text',
      progress: 'text',
    },
    rows: ({ sessions }, { access }) =>
      [...sessions.values()]
        .map((session) => session.activity())
        .filter(({ role }) => access.actsAs(role))
        .map((it) => [
          it.processId,
          it.user,
          it.application,
          it.address,
          it.state,
          it.sessionStart,
          it.transactionStart,
          it.statementStart,
          it.query,
          it.progress,
        ]),
  },
  query_log: {
    comment: 'Your latest statements; an administrator sees all',
    columns: {
      pid: 'int4',
      role: 'text',
      query_start: 'timestamptz',
      milliseconds: 'float8',
      row_count: 'int8',
      sqlstate: 'text',
      query: 'text',
      sources: 'jsonb',
    },
    rows: ({ queryLog }, { access }) =>
      queryLog
        .all()
        .filter(({ role }) => access.actsAs(role))
        .map((it) => [
          it.processId,
          it.user,
          it.start,
          it.milliseconds,
          it.rowCount,
          it.sqlState,
          it.query,
          JSON.stringify(it.sources),
        ]),
  },
  streams: STREAMS_VIEW,
  cache: {
    comment: 'The slots that are kept between statements, for an administrator',
    columns: { slot: 'text', form: 'text', bytes: 'int8', hits: 'int8', last_used: 'timestamptz' },
    rows: ({ cache }, { access }) =>
      (access.role.superuser ? cache.contents() : []).map((it) => [
        it.slot,
        it.form,
        it.bytes,
        it.hits,
        it.lastUsed,
      ]),
  },
  rejects: {
    comment: "The latest bad rows that on_error = 'skip' has left out for you; an administrator sees all",
    columns: {
      pid: 'int4',
      role: 'text',
      query_start: 'timestamptz',
      table_name: 'text',
      file: 'text',
      line: 'int8',
      column_name: 'text',
      message: 'text',
      raw_text: 'text',
    },
    rows: ({ rejectLog }, { catalog, access }) =>
      rejectLog
        .all()
        .filter(({ role }) => access.actsAs(role))
        .map((it) => [
          it.processId,
          catalog.find(it.role)?.name,
          it.statementStart,
          it.table,
          it.file,
          it.line,
          it.column,
          it.place === undefined ? it.message : `${it.place}: ${it.message}`,
          it.text,
        ]),
  },
  windows: {
    comment: 'The tables that keep their latest messages in memory, and what has fallen out',
    columns: {
      schema: 'text',
      table_name: 'text',
      state: 'text',
      since: 'timestamptz',
      received: 'int8',
      messages: 'int8',
      bytes: 'int8',
      dropped: 'int8',
      interruptions: 'int8',
      last_error: 'text',
    },
    rows: ({ tableListeners }, { catalog, access }) =>
      catalog
        .all('foreign')
        .filter((table) => access.has('select', table))
        .flatMap((table) => {
          const it = tableListeners.find(registrationOf(table, catalog))?.status();
          if (!it) return [];
          const counts = [it.messages + it.dropped, it.messages, it.bytes, it.dropped, it.interruptions];
          return [
            [
              catalog.find(table.schema)?.name,
              table.name,
              it.state,
              it.since,
              ...counts,
              it.lastError?.message,
            ],
          ];
        }),
  },
  definitions: {
    comment: 'The statements that make all objects again, without secrets, for an administrator',
    columns: { position: 'int4', sql: 'text' },
    rows: ({ connectors }, { catalog, access }) =>
      (access.role.superuser ? definitionsSql(catalog, connectors) : []).map((sql, index) => [
        index + 1,
        sql,
      ]),
  },
};

export const SYSTEM_VIEWS: readonly SystemView[] = Object.entries(DEFINITIONS).map(
  ([name, { comment, columns }], index) => ({
    kind: 'system',
    oid: SYSTEM_SCHEMA + 1 + index,
    schema: SYSTEM_SCHEMA,
    name,
    comment,
    owner: ADMINISTRATOR,
    grants: { [PUBLIC]: ['select'] },
    columns: Object.entries(columns).map(([column, kind], position) => ({
      id: position + 1,
      name: column,
      type: { kind },
    })),
    lastColumnId: Object.keys(columns).length,
  }),
);

export function systemRows(view: SystemView, services: Services, names: Names): TextRow[] {
  return (DEFINITIONS[view.name]?.rows(services, names) ?? []).map((row) => row.map(textOf));
}

function textOf(value: Value): string | null {
  if (value === undefined) return null;
  return value instanceof Date ? value.toISOString() : String(value);
}

function optionsJson(
  { connector, options }: { connector: string; options: RawOptions },
  { connectors }: Services,
): string {
  return JSON.stringify(shownOptions(connectors.find(connector), options));
}
