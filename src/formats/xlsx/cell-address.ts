export const MOST_ROWS = 1_048_576;
export const MOST_COLUMNS = 16_384;

/** A rectangle of cells, counted from 1. Without `right`, it is as wide as its values. */
export interface Area {
  readonly top: number;
  readonly left: number;
  readonly bottom: number;
  readonly right?: number;
}

/** The number of the column in `B` or `B3`. */
export function columnNumber(address: string): number {
  let number = 0;
  for (let at = 0; address.charCodeAt(at) >= 65; at++) number = 26 * number + (address.charCodeAt(at) & 31);
  return number;
}

export function columnLetters(number: number): string {
  if (number === 0) return '';
  return columnLetters(Math.floor((number - 1) / 26)) + String.fromCharCode(65 + ((number - 1) % 26));
}

/** From `B3:F35`, `B3:F`, `B:F`, or the first cell alone. Undefined if the text is none of these. */
export function parseArea(text: string): Area | undefined {
  const [, first, top, last, bottom] =
    /^([A-Z]{1,3})([1-9]\d*)?(?::([A-Z]{1,3})([1-9]\d*)?)?$/i.exec(text.replaceAll('$', '')) ?? [];
  if (!first || !(top ?? last)) return undefined;
  const area = {
    top: Number(top ?? 1),
    left: columnNumber(first),
    bottom: Number(bottom ?? MOST_ROWS),
    right: last ? columnNumber(last) : undefined,
  };
  const right = area.right ?? area.left;
  return area.top <= area.bottom && area.left <= right && right <= MOST_COLUMNS ? area : undefined;
}
