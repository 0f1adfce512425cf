import { literalRegex, tokenValues, type Scale } from './scale.js';

const LAYOUTS = {
  date: /^(?:(?:YY){1,2}([-/._ ])MM\1DD|DD([-/._ ])MM\2(?:YY){1,2}|MM([-/._ ])DD\3(?:YY){1,2})$/,
  time: /^HH([-:._])MM\1SS(?:\1ss)?$/,
};
const FIELD = /[A-Za-z]+/g;
/** From the field that weighs most. */
const FIELDS = { date: ['YYYY', 'MM', 'DD'], time: ['HH', 'MM', 'SS', 'ss'] };
const ISO = { date: /^(\d{4})-(\d\d)-(\d\d)$/, time: /^(\d\d):(\d\d):(\d\d)(?:\.(\d\d?))?$/ };

type Kind = keyof typeof LAYOUTS;

/** Ryft's spelling of a layout, which may be given in Java's, such as `MM/dd/yyyy`. Undefined if there is none. */
export function layoutOf(kind: Kind, format: string): string | undefined {
  const layout = format.toUpperCase().replace(/(?<=SS.)SS$/, 'ss');
  return LAYOUTS[kind].test(layout) ? layout : undefined;
}

export function separatorOf(layout: string): string {
  return layout.replace(FIELD, '').charAt(0);
}

/** An ISO date or time in the layout. Undefined if the layout cannot hold it. A year of two digits lies in 20xx. */
export function spellIn(kind: Kind, layout: string, iso: string): string | undefined {
  const [, ...digits] = ISO[kind].exec(iso) ?? [];
  const fields = new Map(FIELDS[kind].map((name, index) => [name, (digits[index] ?? '').padEnd(2, '0')]));
  const year = fields.get('YYYY') ?? '';
  const losesCentury = kind === 'date' && !layout.includes('YYYY') && !year.startsWith('20');
  const losesFraction = kind === 'time' && !layout.includes('ss') && fields.get('ss') !== '00';
  if (digits.length === 0 || losesCentury || losesFraction) return undefined;
  return layout.replace(FIELD, (name) => fields.get(name) ?? year.slice(2));
}

/** Every field has all its digits, and the whole does not continue a longer run of such fields. */
export function clockScale(kind: Kind, layout: string): Scale<string> {
  const names: string[] = layout.match(FIELD) ?? [];
  const separator = separatorOf(layout);
  const mark = literalRegex(separator);
  const token = new RegExp(
    `(?<!\\d(?:${mark})?)${names.map(({ length }) => `\\d{${length}}`).join(mark)}(?!\\d)`,
    'g',
  );
  const ordered = (text: string): string[] => {
    const digits = text.split(separator);
    const field = (name: string): string | undefined => digits[names.indexOf(name)];
    return FIELDS[kind].map((name) => field(name) ?? (name === 'YYYY' ? `20${field('YY')}` : '00'));
  };
  const read = (text: string): string | undefined => {
    const fields = ordered(text);
    return (kind === 'date' ? isDay : isTime)(fields.map(Number)) ? fields.join('') : undefined;
  };
  return {
    valuesIn: (text) => tokenValues(text, token, read),
    limit: (text) => ordered(text).join(''),
    compare: (left, right) => Number(left) - Number(right),
  };
}

function isDay([year = 0, month = 0, day = 0]: readonly number[]): boolean {
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
}

function isTime([hour = 0, minute = 0, second = 0]: readonly number[]): boolean {
  return hour < 24 && minute < 60 && second < 60;
}
