interface NamedZone {
  /** The name as the IANA database writes it. */
  readonly spelling: string;
  /** The name that ICU, and so DuckDB, prefers for the zone. */
  readonly id: string;
}

/** ICU has these from Java. They are not IANA's, and many mean another zone than the abbreviation does. */
const JAVA_NAMES = /^(?!cet|eet|est|gmt|hst|met|mst|uct|wet)[a-z]{2}t$|^systemv\//i;

/** The words in IANA's older names that are in capitals. */
const CAPITALS = /^(us|gb|nz|chat|prc|ro[ck]|utc|su|nsw|lhi|[a-z]{2}t(\d([a-z]dt)?)?)$/i;

const POSIX = /^(?:<[^>]*>|[^\d,+<-]*)([+-]?)(\d+)(?::([0-5]?\d)(?::([0-5]?\d))?)?([^\d,:+-].*)?$/;
const MAX_POSIX_HOURS = 167;

/** Making a formatter takes a good part of a millisecond. Only zones that exist are kept. */
const found = new Map<string, NamedZone>();

/** The IANA zone of this name, in any letter case. */
export function findZone(name: string): NamedZone | undefined {
  const key = name.toLowerCase();
  if (found.has(key) || !/^[a-z]/.test(key) || JAVA_NAMES.test(key)) return found.get(key);
  try {
    const id = new Intl.DateTimeFormat('en-US', { timeZone: key }).resolvedOptions().timeZone;
    found.set(key, { id, spelling: id.toLowerCase() === key ? id : key.replace(/[a-z\d]+/g, capitalize) });
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  return found.get(key);
}

/** The seconds east of Greenwich of a POSIX zone without summer time. POSIX counts westwards: `GMT-2` is east. */
export function posixOffset(text: string): number | undefined {
  const [, sign, hours, minutes = 0, seconds = 0, summer] = POSIX.exec(text) ?? [];
  if (hours === undefined || summer !== undefined || Number(hours) > MAX_POSIX_HOURS) return undefined;
  const size = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
  return sign === '-' ? size : 0 - size;
}

/** Whether it is a POSIX zone with summer time, such as `CET-1CEST`. */
export function isPosixWithRules(text: string): boolean {
  return POSIX.exec(text)?.[5] !== undefined;
}

function capitalize(word: string): string {
  return CAPITALS.test(word) ? word.toUpperCase() : word.charAt(0).toUpperCase() + word.slice(1);
}
