import type { RangeVar } from 'libpg-query';
import {
  isRelation,
  type Binding,
  type ForeignTable,
  type Index,
  type RelationObject,
  type Stream,
  type Table,
  type TableColumn,
  type View,
} from '../../catalog/objects.js';
import { quoteName, quoteText } from '../../duckdb-sql/quote.js';
import { unsupported } from '../../errors/sluice-error.js';
import { bindingOf, withRelations } from '../../pg-catalog/view-definition.js';
import { typeName } from '../../types/sql-type.js';
import type { Spelling } from './spelling.js';

const SERIALS: Readonly<Record<string, string>> = { int2: 'smallserial', int4: 'serial', int8: 'bigserial' };

export function tableSql(table: Table, spelling: Spelling): string[] {
  const name = spelling.name(table);
  const listOf = ({ columns }: Index): string =>
    columns.map((id) => quoteName(table.columns.find((column) => column.id === id)?.name ?? '')).join(', ');
  const checks = table.checks.map(
    (check) => `CONSTRAINT ${quoteName(check.name)} CHECK (${check.condition})`,
  );
  const indexes = table.indexes.map((index) => {
    const [own, columns] = [quoteName(index.name), listOf(index)];
    return {
      'primary key': `ALTER TABLE ${name} ADD CONSTRAINT ${own} PRIMARY KEY (${columns})`,
      'unique constraint': `ALTER TABLE ${name} ADD CONSTRAINT ${own} UNIQUE (${columns})`,
      'unique index': `CREATE UNIQUE INDEX ${own} ON ${name} (${columns})`,
      'plain index': `CREATE INDEX ${own} ON ${name} (${columns})`,
    }[index.role];
  });
  return [`CREATE TABLE ${name} ${elements([...table.columns.map(columnSql), ...checks])}`, ...indexes];
}

export function foreignTableSql(table: ForeignTable, spelling: Spelling): string {
  const { connector, server, options, columns } = table;
  const shape = `${spelling.name(table)} ${elements(columns.map(columnSql))}`;
  const clause = spelling.options(connector, options, [table.name]);
  if (server === undefined) return `CREATE TABLE ${shape} USING ${quoteName(connector)}${clause}`;
  return `CREATE FOREIGN TABLE ${shape} SERVER ${spelling.name(spelling.catalog.get('server', server))}${clause}`;
}

export function viewSql(view: View, spelling: Spelling): string {
  const columns = view.columns.map(({ name }) => quoteName(name)).join(', ');
  const barrier = view.isBarrier ? ' WITH (security_barrier)' : '';
  return `CREATE VIEW ${spelling.name(view)} (${columns})${barrier} AS ${querySql(view, spelling)}`;
}

export function streamSql(stream: Stream, spelling: Spelling): string[] {
  const name = spelling.name(stream);
  const options = Object.entries(stream.options).map(
    ([option, value]) => `${quoteName(option)} = ${quoteText(value)}`,
  );
  return [
    `SET TimeZone = ${quoteText(stream.timeZone)}`,
    `CREATE STREAM ${name}${options.length > 0 ? ` WITH (${options.join(', ')})` : ''} AS ${querySql(stream, spelling)}`,
    ...(stream.isPaused ? [`ALTER STREAM ${name} PAUSE`] : []),
    'RESET TimeZone',
  ];
}

function elements(lines: readonly string[]): string {
  return `(\n  ${lines.join(',\n  ')}\n)`;
}

function columnSql(column: TableColumn): string {
  const { name, type, field, counter, counterStart, counterStep, notNull } = column;
  const steps = [counterStart && `START ${counterStart}`, counterStep && `INCREMENT ${counterStep}`].filter(
    Boolean,
  );
  const words = [
    quoteName(name),
    (counter === 'serial' && SERIALS[type.kind]) || typeName(type),
    field !== undefined && `OPTIONS (field ${quoteText(field)})`,
    counter && counter !== 'serial' && `GENERATED ${counter.toUpperCase()} AS IDENTITY`,
    steps.length > 0 && `(${steps.join(' ')})`,
    notNull && !counter && 'NOT NULL',
    column.default !== undefined && `DEFAULT (${column.default})`,
  ];
  return words.filter(Boolean).join(' ');
}

/** The query as it was written, with names that lead to what they meant then. A comment may end it, so a new line does. */
function querySql(user: View | Stream, spelling: Spelling): string {
  const respelled = (name: RangeVar, isTarget: boolean): string | undefined => {
    const binding = bindingOf(name, user);
    const relation = binding && spelling.catalog.find(binding.oid);
    if (!relation || !isRelation(relation)) return undefined;
    const alias = name.alias ? '' : ` AS ${quoteName(binding.name)}`;
    const table = spelling.name(relation);
    if (isAsBound(relation, binding, isTarget)) return table + (relation.name === binding.name ? '' : alias);
    if (!isTarget) return `(SELECT ${boundColumns(relation, binding)} FROM ${table})${alias}`;
    throw unsupported(
      `exporting stream "${user.name}", whose sink has had a column renamed,`,
      'Write the stream anew with CREATE OR REPLACE STREAM.',
    );
  };
  const sql = withRelations(user.query, respelled);
  return /--[^\n]*$/.test(sql) ? `${sql}\n` : sql;
}

/** An INSERT does not mind the columns that its table has gained. */
function isAsBound({ columns }: RelationObject, binding: Binding, isTarget: boolean): boolean {
  return columns.every(({ id, name }) => (binding.columns[id] ?? (isTarget && name)) === name);
}

function boundColumns({ columns }: RelationObject, binding: Binding): string {
  const named = ({ id, name }: TableColumn): string[] => {
    const bound = binding.columns[id];
    return bound === undefined ? [] : [`${quoteName(name)} AS ${quoteName(bound)}`];
  };
  return columns.flatMap(named).join(', ');
}
