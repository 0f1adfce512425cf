import { quoteText } from '../../duckdb-sql/quote.js';

/** Whether all of a text matches a regular expression. */
export function matches(sql: string, regex: string): string {
  return `regexp_full_match(${sql}, ${quoteText(regex)})`;
}

export function trimmed(sql: string): string {
  return `trim(${sql}, ' \t\r\n\u00a0')`;
}

/** Computes `sql` once and lets `body` use it by `name`, which must differ from the names around it. */
export function letSql(name: string, sql: string, body: string): string {
  return `list_transform([${sql}], lambda ${name}: ${body})[1]`;
}

/** A struct of a regular expression's groups, whatever the letter case. They are empty if the text does not match. */
export function groupsOf(sql: string, regex: string, names: readonly string[]): string {
  return `regexp_extract(${sql}, ${quoteText(`(?i)^(?:${regex})$`)}, [${names.map(quoteText).join(', ')}])`;
}
