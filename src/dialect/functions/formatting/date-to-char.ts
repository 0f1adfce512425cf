import { quoteText } from '../../../duckdb-sql/quote.js';
import { raise } from '../../../duckdb-sql/raise.js';
import type { ScalarFunction } from '../../../duckdb-sql/scalar-function.js';
import { SqlState } from '../../../errors/sql-state.js';
import { castSql, withValue } from '../../sql-pieces.js';
import { TEXT } from '../../types/expression-type.js';
import { sessionClock } from '../datetime/clocks.js';
import { custom, type Call, type FunctionDefinition } from '../definition.js';
import { parseDateTemplate, type DateField } from './date-template.js';
import {
  intervalWriters,
  timestampWriters,
  type Writer,
  type Writers,
  type ZoneSql,
} from './date-writers.js';
import { strftimePattern } from './strftime-pattern.js';

const TEMPLATE_TYPE =
  'STRUCT(text VARCHAR, keyword VARCHAR, letters VARCHAR, prefix VARCHAR, ordinal VARCHAR)[]';
const NO_ZONE: ZoneSql = { offset: '0', abbreviation: "''" };

/** ICU does not have IANA's abbreviations. Without the cast DuckDB would take the error for a NULL. */
const NO_ABBREVIATION = castSql(
  raise(SqlState.featureNotSupported, `'the pattern TZ is supported only in the time zone UTC; use OF'`),
  TEXT,
);

export const dateTemplateFunction: ScalarFunction = {
  name: 'sluice_date_template',
  parameters: ['VARCHAR'],
  returns: 'VARCHAR',
  compute: (pattern: string) => JSON.stringify(parseDateTemplate(pattern)),
};

export const dateToChar: readonly FunctionDefinition[] = [
  toChar('timestamp', (local, call) => writeTimestamp(local, NO_ZONE, call)),
  toChar('timestamptz', (instant, call) =>
    withValue(sessionClock(call.session).local(instant), (local) => {
      const offset = `((epoch_us(${local}) - epoch_us(${instant})) // 1000000)`;
      const abbreviation =
        call.session.timeZone === 'UTC' && /^(etc\/)?utc$/i.test(call.session.setting('timezone') ?? 'UTC')
          ? "'UTC'"
          : NO_ABBREVIATION;
      return writeTimestamp(local, { offset, abbreviation }, call);
    }),
  ),
  toChar(
    'interval',
    (span, call) => `CASE WHEN ${span} IS NOT NULL THEN ${write(intervalWriters(span), call)} END`,
  ),
];

function toChar(
  kind: 'timestamp' | 'timestamptz' | 'interval',
  render: (value: string, call: Call) => string,
): FunctionDefinition {
  return custom('to_char', [kind, 'text'], (call) => ({
    sql: `(CASE WHEN ${call.sql[1]} <> '' THEN ${withValue(call.sql[0] ?? '', (value) => render(value, call))} END)`,
    type: TEXT,
  }));
}

function writeTimestamp(local: string, zone: ZoneSql, call: Call): string {
  const constant = call.args[1]?.constant;
  const pattern = constant && strftimePattern(parseDateTemplate(constant));
  const quickly = pattern
    ? `WHEN ${local} BETWEEN '0001-01-01' AND '9999-12-31' THEN strftime(${local}, ${quoteText(pattern)}) `
    : '';
  return `CASE ${quickly}WHEN isfinite(${local}) THEN ${write(timestampWriters(local, zone), call)} END`;
}

function write(writers: Writers, { args, sql }: Call): string {
  const constant = args[1]?.constant;
  if (constant === undefined) return writeByRow(writers, sql[1] ?? '');
  const pieces = parseDateTemplate(constant ?? '').map((piece) => {
    if ('text' in piece) return quoteText(piece.text);
    const { kind, write } = writers[piece.keyword];
    return finish(
      kind,
      write(!dropsPadding(piece)),
      quoteText(piece.letters),
      piece.ordinal && quoteText(piece.ordinal),
    );
  });
  return `concat(${["''", ...pieces].join(', ')})`;
}

function writeByRow(writers: Writers, pattern: string): string {
  const branches = Object.entries(writers).map(([keyword, { kind, write }]) => {
    const isBare = dropsPadding({ keyword: keyword as DateField['keyword'], prefix: 'TM' })
      ? 'IS NOT NULL'
      : "= 'FM'";
    const text =
      write(true) === write(false)
        ? write(true)
        : `CASE WHEN piece.prefix ${isBare} THEN ${write(false)} ELSE ${write(true)} END`;
    return `WHEN '${keyword}' THEN {field: ${text}, kind: '${kind}'}`;
  });
  const finished = `CASE done.kind WHEN 'name' THEN ${finish('name', 'done.field', 'piece.letters')} WHEN 'number' THEN ${finish('number', 'done.field', '', 'piece.ordinal')} ELSE done.field END`;
  const field = `list_transform([CASE piece.keyword ${branches.join(' ')} END], lambda done: ${finished})[1]`;
  const template = `from_json(${dateTemplateFunction.name}(${pattern}), '"${TEMPLATE_TYPE}"')`;
  return `list_aggregate(list_append(list_transform(${template}, lambda piece: coalesce(piece.text, ${field})), ''), 'string_agg', '')`;
}

function dropsPadding({ keyword, prefix }: Pick<DateField, 'keyword' | 'prefix'>): boolean {
  return prefix === 'FM' || (prefix === 'TM' && (keyword === 'MONTH' || keyword === 'DAY'));
}

function finish(kind: Writer['kind'], text: string, letters: string, ordinal?: string): string {
  if (kind === 'name') return `pg.in_letters(${text}, ${letters})`;
  return kind === 'number' && ordinal ? `pg.with_ordinal(${text}, ${ordinal})` : text;
}
