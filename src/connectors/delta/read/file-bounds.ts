import { sqlTypeOf, type ParquetField } from '../../../formats/parquet/parquet-schema.js';
import type { Add } from '../log/actions.js';
import type { TableSchema } from '../log/table-schema.js';
import { partitionValue } from './partition-text.js';
import { spanOfPrefix, spanOfValue, type Point } from './span.js';

type ByField = Readonly<Partial<Record<string, unknown>>> | null;

export interface Statistics {
  /** With the rows that a deletion vector leaves out. */
  readonly numRecords?: unknown;
  readonly minValues?: ByField;
  readonly maxValues?: ByField;
  readonly nullCount?: ByField;
}

/** What a file may hold in one field. A bound that is absent is not known. */
export interface Bounds {
  readonly low?: Point;
  readonly high?: Point;
  readonly mayHoldNull: boolean;
  readonly mayHoldValue: boolean;
}

/** What writers put after a text that they have cut short, or leave of a character that they have cut in two. */
const CUT_MARKS = /(?<![\x7f\ufffd\u{10ffff}\p{Surrogate}])[\x7f\ufffd\u{10ffff}\p{Surrogate}]+$/u;

/** Statistics are optional, so those that cannot be read count as absent. */
export function statisticsOf({ stats, stats_parsed }: Add): Statistics {
  try {
    return (JSON.parse(stats ?? stats_parsed ?? '{}') as Statistics | null) ?? {};
  } catch {
    return {};
  }
}

export function boundsOf(
  file: Add,
  statistics: () => Statistics,
  field: ParquetField,
  schema: TableSchema,
): Bounds {
  const type = sqlTypeOf(field.type);
  if (schema.partitions.includes(field)) {
    const value = partitionValue(file, field);
    return { ...spanOfValue(value, type), mayHoldNull: value === null, mayHoldValue: value !== null };
  }
  const { numRecords, minValues, maxValues, nullCount } = statistics();
  const [least, greatest, nulls] = [minValues, maxValues, nullCount].map(
    (values) => values?.[field.storedName],
  );
  const isText = type.kind === 'text';
  return {
    low: spanOfValue(isText && typeof least === 'string' ? least.replace(CUT_MARKS, '') : least, type)?.low,
    high: (isText && typeof greatest === 'string'
      ? spanOfPrefix(greatest.replace(CUT_MARKS, ''))
      : spanOfValue(greatest, type)
    )?.high,
    mayHoldNull: nulls !== 0,
    mayHoldValue: typeof nulls !== 'number' || nulls !== numRecords,
  };
}
