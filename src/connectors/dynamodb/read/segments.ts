import type { Column } from '../../api/column.js';
import { evenPieces, type Division } from '../../api/division.js';
import type { TableSchema } from '../client/table-schema.js';
import type { DynamodbOptions } from '../dynamodb-options.js';

const BYTES_PER_SEGMENT = 64 * 2 ** 20;
const SEGMENTS = { least: 4, most: 64 };

/** The segment of a Scan in which an item lies. */
export const SEGMENT: Column = { name: '_segment', type: { kind: 'int4' } };

/** Where statements go by `_segment`, they must all count alike, however the table grows. */
export function segmentCount({ segments }: DynamodbOptions, schema?: TableSchema): number {
  const bySize = schema ? Math.ceil(schema.bytes / BYTES_PER_SEGMENT) : Infinity;
  return segments ?? Math.min(Math.max(bySize, SEGMENTS.least), SEGMENTS.most);
}

export function namesSegment(columns: readonly Column[]): boolean {
  return columns.some(({ name }) => name === SEGMENT.name);
}

/** A column `_segment` that the table declares is an attribute. */
export function divideSegments(options: DynamodbOptions, columns: readonly Column[]): Division[] {
  const count = segmentCount(options);
  return namesSegment(columns)
    ? []
    : [{ column: SEGMENT.name, pieces: evenPieces(0n, BigInt(count - 1), count) }];
}
