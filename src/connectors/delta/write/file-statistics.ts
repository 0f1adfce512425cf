import { LosslessNumber, stringify } from 'lossless-json';
import { sqlTypeOf } from '../../../formats/parquet/parquet-schema.js';
import type { SqlType } from '../../../types/sql-type.js';
import type { Summary } from '../../api/frames.js';
import { isoInstantText, parseIsoInstant } from '../iso-instant.js';
import type { Snapshot } from '../log/snapshot.js';
import { constantKind } from '../read/span.js';

const INDEXED_COLUMNS = 32;
const TEXT_LENGTH = 32;
const LAST_CHARACTER = '\u{10ffff}';

/** The `stats` of a new file. */
export function fileStatistics({ rowCount, fields }: Summary, snapshot: Snapshot): string {
  const wanted = Number(snapshot.property('dataSkippingNumIndexedCols') ?? INDEXED_COLUMNS);
  const [minValues, maxValues, nullCount] = [
    new Map<string, unknown>(),
    new Map<string, unknown>(),
    new Map<string, number>(),
  ];
  for (const { name, storedName, type } of snapshot.schema.fields.slice(0, wanted < 0 ? undefined : wanted)) {
    const summary = fields.get(name);
    if (!summary) continue;
    nullCount.set(storedName, summary.nullCount);
    const [least, greatest] = [
      boundOf(summary.least, sqlTypeOf(type), false),
      boundOf(summary.greatest, sqlTypeOf(type), true),
    ];
    if (least === undefined || greatest === undefined) continue;
    minValues.set(storedName, least);
    maxValues.set(storedName, greatest);
  }
  const maps = Object.entries({ minValues, maxValues, nullCount }).map(([name, map]) => [
    name,
    Object.fromEntries(map),
  ]);
  return stringify({ numRecords: rowCount, ...Object.fromEntries(maps) }) ?? '';
}

/** Rounded outwards. Undefined for a value that JSON or other readers cannot take. */
function boundOf(text: string | null, type: SqlType, isUpper: boolean): unknown {
  if (text === null) return undefined;
  switch (constantKind(type)) {
    case 'decimal':
    case 'float':
      return Number.isFinite(Number(text)) ? new LosslessNumber(text) : undefined;
    case 'boolean':
      return text === 'true';
    case 'text':
      return textBound(text, isUpper);
    case 'instant':
      return instantBound(text, type, isUpper);
    default:
      return undefined;
  }
}

function textBound(text: string, isUpper: boolean): string | undefined {
  const prefix = [...text.slice(0, 2 * TEXT_LENGTH)].slice(0, TEXT_LENGTH).join('');
  if (prefix === text || !isUpper) return prefix;
  return text.startsWith(LAST_CHARACTER, prefix.length) ? undefined : prefix + LAST_CHARACTER;
}

function instantBound(text: string, { kind }: SqlType, isUpper: boolean): string | undefined {
  const instant = parseIsoInstant(text);
  if (instant === undefined) return undefined;
  if (kind === 'date') return text;
  const bound = isoInstantText(instant + (isUpper ? 999n : 0n)).slice(0, -3);
  // Rounding up can pass the year 9999.
  return bound.startsWith('+') ? undefined : bound + (kind === 'timestamptz' ? 'Z' : '');
}
