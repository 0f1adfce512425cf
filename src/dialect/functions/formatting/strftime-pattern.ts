import type { DateField, DateTemplate } from './date-template.js';

interface Specifier {
  readonly code: string;
  /** The texts that DuckDB and PostgreSQL are sure to read alike. */
  readonly shape: string;
}

const TWO_DIGITS = '[0-9]{2}';

const SPECIFIERS: Partial<Record<DateField['keyword'], Specifier>> = {
  YYYY: { code: '%Y', shape: '[1-9][0-9]{3}' },
  MM: { code: '%m', shape: TWO_DIGITS },
  MON: { code: '%b', shape: '[A-Za-z]{3}' },
  DD: { code: '%d', shape: TWO_DIGITS },
  HH24: { code: '%H', shape: TWO_DIGITS },
  HH12: { code: '%I', shape: TWO_DIGITS },
  HH: { code: '%I', shape: TWO_DIGITS },
  AM: { code: '%p', shape: '[AP]M' },
  PM: { code: '%p', shape: '[AP]M' },
  MI: { code: '%M', shape: TWO_DIGITS },
  SS: { code: '%S', shape: TWO_DIGITS },
  MS: { code: '%g', shape: '[0-9]{3}' },
  US: { code: '%f', shape: '[0-9]{6}' },
};

/** The pattern with which DuckDB's `strftime` writes the same for the years 1 to 9999, if there is one. */
export function strftimePattern(template: DateTemplate): string | undefined {
  const codes = template.map((piece) => {
    if ('text' in piece) return piece.text.replace('%', '%%');
    const specifier = SPECIFIERS[piece.keyword];
    const wantedCase = { '%b': 'title', '%p': 'upper' }[specifier?.code ?? ''] ?? piece.letters;
    return piece.prefix || piece.ordinal || piece.letters !== wantedCase ? undefined : specifier?.code;
  });
  return codes.includes(undefined) ? undefined : codes.join('');
}

/** The pattern for DuckDB's `strptime`, and an RE2 pattern of the texts that it may be trusted with. */
export function strptimePattern(template: DateTemplate): { pattern: string; shape: string } | undefined {
  const pattern = strftimePattern(template);
  if (pattern === undefined || !/^(%[a-zA-Z](, |[-/:._ T])?)+$/.test(pattern)) return undefined;
  const fields = pattern.replace('%b', '%m').replace('%g', '%f').match(/%./g) ?? [];
  const has = (code: string): boolean => fields.some((field) => field === code);
  const isWhole = ['%Y', '%m', '%d'].every(has) && has('%I') === has('%p') && !(has('%I') && has('%H'));
  if (!isWhole || new Set(fields).size < fields.length) return undefined;
  const shapes = template.map((piece) =>
    'text' in piece ? `[${piece.text}]` : SPECIFIERS[piece.keyword]?.shape,
  );
  return { pattern, shape: shapes.join('') };
}
