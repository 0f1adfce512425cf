export const MONTHS = [
  'January',
  'February',
  'March',
  'April',
  'May',
  'June',
  'July',
  'August',
  'September',
  'October',
  'November',
  'December',
];

export const WEEKDAYS = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'];

/** A pattern letter that is written four times means the whole name, and else its first three letters. */
export function namesAt(width: number, names: readonly string[]): string[] {
  return names.map((name) => (width < 4 ? name.slice(0, 3) : name));
}
