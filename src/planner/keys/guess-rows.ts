import type { Predicate } from '../../connectors/api/predicate.js';
import type { KeyedScan } from './keyed-scan.js';

/* Sources give no statistics. These figures only put scans in order, and a wrong order changes no answer. */

const BYTES_PER_ROW = 100;
const ROWS_OF_UNKNOWN_TABLE = 100_000;
/** One part of this size costs less to fetch than to wait with. */
const TRIFLING_BYTES = 1 << 20;
const SHARE_OF_EQUALITY = 0.001;
const SHARE_OF_OTHER_TEST = 0.1;

/** How many rows of the scan are likely to pass its filter and its keys. */
export function guessRows({ scan, keyCount }: KeyedScan): number {
  const bytes = scan.size;
  if (bytes !== undefined && bytes <= TRIFLING_BYTES && scan.kept.length <= 1) return 0;
  const rows = bytes === undefined ? ROWS_OF_UNKNOWN_TABLE : bytes / BYTES_PER_ROW;
  return Math.min(keyCount, rows * shareOf(scan.predicate));
}

function shareOf(predicate: Predicate): number {
  switch (predicate.kind) {
    case 'true':
    case 'not-null':
      return 1;
    case 'and':
      return Math.min(...predicate.operands.map(shareOf));
    case 'or':
      return Math.max(...predicate.operands.map(shareOf));
    case 'compare':
      return predicate.operator === '=' && predicate.value.kind !== 'boolean'
        ? SHARE_OF_EQUALITY
        : SHARE_OF_OTHER_TEST;
    case 'in':
    case 'search':
      return SHARE_OF_EQUALITY;
    default:
      return SHARE_OF_OTHER_TEST;
  }
}
