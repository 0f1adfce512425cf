const INSTANT = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d)?(?:\.(\d{1,9}))?)? ?(?:Z|([+-]\d\d):?(\d\d)?)?$/;

/** Microseconds since 1970, from a date or a time in ISO 8601. One without an offset is in UTC. */
export function parseIsoInstant(text: string): bigint | undefined {
  const [, day, clock = '00:00', seconds = ':00', fraction = '', hours = '+00', minutes = '00'] =
    INSTANT.exec(text) ?? [];
  if (day === undefined || !new Date(day).toJSON()?.startsWith(day)) return undefined;
  const milliseconds = Date.parse(`${day}T${clock}${seconds}${hours}:${minutes}`);
  if (Number.isNaN(milliseconds)) return undefined;
  return BigInt(milliseconds) * 1000n + BigInt(fraction.padEnd(6, '0').slice(0, 6));
}

/** `2024-05-01T12:00:00.000000`, in UTC. */
export function isoInstantText(instant: bigint): string {
  const microseconds = ((instant % 1000n) + 1000n) % 1000n;
  const text = new Date(Number((instant - microseconds) / 1000n)).toISOString();
  return text.slice(0, -1) + String(microseconds).padStart(3, '0');
}
