/** An hour is named in UTC, and a day in the account's time zone. */
export function periodStart(period: string, zone: Intl.DateTimeFormat): Date {
  const wall = Date.parse(period.padEnd(10, '0').replace(/(....)(..)(..)(..)/, '$1-$2-$3T$4:00Z'));
  if (period.length > 8 || Number.isNaN(wall)) return new Date(wall);
  // The offset may change on that day. The day begins at the earlier of the two readings that lies within it.
  const starts = [-1, 1].map((days) => wall - offsetAt(wall + days * 86_400_000, zone));
  return new Date(Math.min(...starts.filter((start) => start + offsetAt(start, zone) >= wall)));
}

export function timeZone(value: string): Intl.DateTimeFormat {
  try {
    return new Intl.DateTimeFormat('en', { timeZone: value, timeZoneName: 'longOffset' });
  } catch {
    throw new Error('must name a time zone, such as America/New_York');
  }
}

function offsetAt(instant: number, zone: Intl.DateTimeFormat): number {
  const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d\d):(\d\d)/.exec(zone.format(instant)) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000;
}
