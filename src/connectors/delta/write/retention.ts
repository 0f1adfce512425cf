import { unsupported } from '../../../errors/sluice-error.js';
import type { Snapshot } from '../log/snapshot.js';

const HOUR = 3_600_000;
const UNITS = new Map([
  ['nanosecond', 1e-6],
  ['microsecond', 1e-3],
  ['millisecond', 1],
  ['second', 1000],
  ['minute', 60_000],
  ['hour', HOUR],
  ['day', 24 * HOUR],
  ['week', 7 * 24 * HOUR],
]);

/** How long a file stays after it has left the table, in milliseconds. */
export function fileRetention(snapshot: Snapshot): number {
  return durationOf(snapshot, 'deletedFileRetentionDuration', '7 days');
}

export function logRetention(snapshot: Snapshot): number {
  return durationOf(snapshot, 'logRetentionDuration', '30 days');
}

function durationOf(snapshot: Snapshot, property: string, fallback: string): number {
  const text = snapshot.property(property) ?? fallback;
  const terms = text
    .trim()
    .toLowerCase()
    .replace(/^interval\s+/, '')
    .split(/\s+(?=\d)/);
  const total = terms.reduce((sum, term) => {
    const [, amount, unit = ''] = /^(\d+)\s+([a-z]+?)s?$/.exec(term) ?? [];
    return sum + Number(amount) * (UNITS.get(unit) ?? NaN);
  }, 0);
  if (Number.isNaN(total)) throw unsupported(`the value '${text}' of the table's property delta.${property}`);
  return total;
}
