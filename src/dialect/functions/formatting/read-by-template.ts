import { quoteText } from '../../../duckdb-sql/quote.js';
import type { ScalarFunction } from '../../../duckdb-sql/scalar-function.js';
import { blaming } from '../../calendar/date-errors.js';
import { spellDate, spellInstant } from '../../calendar/spelling.js';
import { castSql, withValue } from '../../sql-pieces.js';
import { sessionClock } from '../datetime/clocks.js';
import { custom, type Built, type Call, type FunctionDefinition } from '../definition.js';
import { parseDateTemplate } from './date-template.js';
import { DateScanner } from './scan-date.js';
import { momentOf } from './scanned-moment.js';
import { strptimePattern } from './strftime-pattern.js';

type Kind = 'date' | 'timestamptz';

export const readByTemplateFunction: ScalarFunction = {
  name: 'sluice_read_by_template',
  parameters: ['VARCHAR', 'VARCHAR', 'VARCHAR'],
  returns: 'VARCHAR',
  compute: spell,
};

export const readByTemplate: readonly FunctionDefinition[] = [
  custom('to_date', ['text', 'text'], (call) => read('date', call)),
  custom('to_timestamp', ['text', 'text'], (call) => read('timestamptz', call)),
];

function read(kind: Kind, { args, sql: [text, pattern], session }: Call): Built {
  const type = { kind };
  const [knownText, knownPattern] = args.map(({ constant }) => constant);
  if (typeof knownText === 'string' && typeof knownPattern === 'string')
    return { sql: castSql(quoteText(spell(knownText, knownPattern, kind)), type), type };
  const slow = castSql(`${readByTemplateFunction.name}(${text}, ${pattern}, '${kind}')`, type);
  const quick = knownPattern ? strptimePattern(parseDateTemplate(knownPattern)) : undefined;
  if (!quick) return { sql: slow, type };
  const local = `CASE WHEN regexp_full_match(${text}, ${quoteText(quick.shape)}) THEN try_strptime(${text}, ${quoteText(quick.pattern)}) END`;
  const quickly = (value: string): string =>
    kind === 'date' ? castSql(value, type) : sessionClock(session).instant(value);
  return {
    sql: withValue(local, (value) => `CASE WHEN ${value} IS NULL THEN ${slow} ELSE ${quickly(value)} END`),
    type,
  };
}

function spell(text: string, pattern: string, kind: Kind): string {
  const { days, micros, zone } = blaming(text, kind, () =>
    momentOf(new DateScanner(text).scan(parseDateTemplate(pattern))),
  );
  return kind === 'date' ? spellDate(days) : spellInstant(days, micros, zone);
}
