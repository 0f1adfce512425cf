export interface NumberStyle {
  readonly decimal: '.' | ',';
  /** False if nothing shows which mark is the decimal one. Then `1,234` cannot be told from `1.234`. */
  readonly isCertain: boolean;
}

export const PLAIN_NUMBERS: NumberStyle = { decimal: '.', isCertain: false };

/** It looks like a number with dots between its thousands. */
export const IP_ADDRESS = '[12]?\\d?\\d(?:\\.[12]\\d\\d){3}';

/** Numbers that make sense only if `mark` is the decimal separator and `other` groups the thousands. */
function proofOf(mark: string, other: string): RegExp {
  const fraction = `(?:0|\\d{4,}|\\d+(?:[${other}\\s'’]\\d{3})+)[${mark}]\\d+|\\d*[${mark}](?:\\d\\d?|\\d{4,})`;
  return new RegExp(
    `^\\s*(?!${IP_ADDRESS}\\s*$)[-+−]?(?:${fraction}|[1-9]\\d{0,2}(?:[${other}]\\d{3}){2,})(?:e[-+]?\\d+)?\\s*$`,
    'i',
  );
}

const PROOFS = { '.': proofOf('.', ','), ',': proofOf(',', '.') };

/** The style of each column: as declared, or as its own values show, or the other columns', or else the `usual` one. */
export function numberStyles(
  columns: readonly (readonly string[])[],
  declared: NumberStyle['decimal'] | undefined,
  usual: NumberStyle['decimal'],
): NumberStyle[] {
  const shown = columns.map((values) => {
    const count = (mark: '.' | ','): number => values.filter((value) => PROOFS[mark].test(value)).length;
    const lead = count('.') - count(',');
    return lead === 0 ? undefined : lead > 0 ? '.' : ',';
  });
  const marks = new Set(shown.filter((mark) => mark !== undefined));
  // A column of lists such as "1,2" must not turn its neighbour's 1.234 into a thousand.
  const shared = marks.size === 1 ? [...marks][0] : undefined;
  return shown.map((own) => ({
    decimal: declared ?? own ?? shared ?? usual,
    isCertain: (declared ?? own) !== undefined || shared === usual,
  }));
}
