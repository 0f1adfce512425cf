import { areClose, type Answer, type Outcome } from '../../dialect/outcome.js';

type Row = Answer['rows'][number];

/** `float8`, `numeric`, and the arrays of both. */
const FRACTIONAL_TYPES = [701, 1700, 1022, 1231];

/**
 * How Sluice's outcome departs from PostgreSQL's, if it does. Values must be the same text, but for numbers of 15
 * digits or more, which may differ by one part in 10^12. So may all numbers if the statement ends in `-- by value`.
 * The order of rows counts if the statement has an ORDER BY outside all parentheses.
 */
export function difference(sql: string, postgres: Outcome, sluice: Outcome): string | undefined {
  const report = (a: Outcome, b: Outcome) => `${sql}\n  PostgreSQL ${show(a)}\n  Sluice     ${show(b)}`;
  if ('error' in postgres || 'error' in sluice)
    return 'error' in postgres && 'error' in sluice && postgres.error === sluice.error
      ? undefined
      : report(postgres, sluice);
  if (headingOf(postgres) !== headingOf(sluice)) return report(postgres, sluice);
  const [missing, extra] = unmatchedRows(sql, postgres, sluice);
  return missing.length > 0 ? report({ ...postgres, rows: missing }, { ...sluice, rows: extra }) : undefined;
}

function unmatchedRows(sql: string, postgres: Answer, sluice: Answer): [Row[], Row[]] {
  const byValue = sql.endsWith('-- by value');
  const sameRow = (expected: Row, actual: Row) =>
    expected.every(
      (value, index) =>
        value === actual[index] ||
        (FRACTIONAL_TYPES.includes(postgres.types[index]) && sameNumbers(value, actual[index], byValue)),
    );
  if (isOrdered(sql)) {
    const differs = (_: Row, index: number) => !sameRow(postgres.rows[index], sluice.rows[index]);
    return [postgres.rows.filter(differs), sluice.rows.filter(differs)];
  }
  const extra = [...sluice.rows];
  const missing = postgres.rows.filter((row) => {
    const index = extra.findIndex((other) => sameRow(row, other));
    if (index >= 0) extra.splice(index, 1);
    return index < 0;
  });
  return [missing, extra];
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

function headingOf({ columns, types, rows, count }: Answer): string {
  return `${columns.map((name, index) => `${name}:${types[index]}`).join(' ')} (${rows.length} rows, count ${count})`;
}

function show(outcome: Outcome): string {
  return 'error' in outcome
    ? `${outcome.error} ${outcome.message}`
    : `${headingOf(outcome)} ${JSON.stringify(outcome.rows)}`;
}
