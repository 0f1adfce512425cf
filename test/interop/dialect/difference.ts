import { areClose, type Answer, type Outcome } from '../../dialect/outcome.js';

/** `float8`, `numeric`, and the arrays of both. */
const FRACTIONAL_TYPES = [701, 1700, 1022, 1231];

/**
 * How Sluice's outcome departs from PostgreSQL's, if it does. Values must be the same text, but for numbers of 15
 * digits or more, which may differ by one part in 10^12. So may all numbers if the statement ends in `-- by value`.
 * The order of rows counts if the statement has an ORDER BY outside all parentheses.
 */
export function difference(sql: string, postgres: Outcome, sluice: Outcome): string | undefined {
  const agrees =
    'error' in postgres || 'error' in sluice
      ? 'error' in postgres && 'error' in sluice && postgres.error === sluice.error
      : sameAnswer(sql, postgres, sluice);
  return agrees ? undefined : `${sql}\n  PostgreSQL ${show(postgres)}\n  Sluice     ${show(sluice)}`;
}

function sameAnswer(sql: string, postgres: Answer, sluice: Answer): boolean {
  const heading = ({ columns, types, rows, count }: Answer) =>
    [columns, types, rows.length, count].join('\n');
  if (heading(postgres) !== heading(sluice)) return false;
  const byValue = sql.endsWith('-- by value');
  const sameRow = (expected: Answer['rows'][number], actual: Answer['rows'][number]) =>
    expected.every(
      (value, index) =>
        value === actual[index] ||
        (FRACTIONAL_TYPES.includes(postgres.types[index]) && sameNumbers(value, actual[index], byValue)),
    );
  if (isOrdered(sql)) return postgres.rows.every((row, index) => sameRow(row, sluice.rows[index]));
  const unmatched = [...sluice.rows];
  return postgres.rows.every((row) => {
    const index = unmatched.findIndex((other) => sameRow(row, other));
    return index >= 0 && unmatched.splice(index, 1);
  });
}

function sameNumbers(expected: string | null, actual: string | null, byValue: boolean): boolean {
  if (expected === null || actual === null) return false;
  const [a, b] = [expected, actual].map((text) => text.split(/([{},])/));
  const isLoose = (number: string) => byValue || number.replace(/e.*|\D/g, '').length >= 15;
  return a.length === b.length && a.every((x, i) => x === b[i] || (isLoose(x) && areClose(x, b[i])));
}

function isOrdered(sql: string): boolean {
  const outer = sql.replace(/\([^()]*\)/g, '');
  return outer === sql ? sql.includes('ORDER BY') : isOrdered(outer);
}

function show(outcome: Outcome): string {
  if ('error' in outcome) return `${outcome.error} ${outcome.message}`;
  const heading = outcome.columns.map((name, index) => `${name}:${outcome.types[index]}`).join(' ');
  return `${heading} (${outcome.count}) ${JSON.stringify(outcome.rows)}`;
}
