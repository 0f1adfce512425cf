import type { Limit } from '../../../search/search.js';
import type { Constant } from '../../api/predicate.js';
import type { Primitive } from '../query/ryft-query.js';

/** The engine reads no more digits than this in a row. */
export const MOST_DIGITS = 16;
export const MOST_PATTERN_BYTES = 32;

/** A field holds all the primitives of at least one alternative. There is at least one, and none is empty. */
export type Condition = readonly (readonly Primitive[])[];

/** Inclusive, so that a strict comparison is widened. */
export interface Bounds {
  readonly least?: Constant;
  readonly most?: Constant;
}

export function anyPrimitive(primitives: readonly Primitive[]): Condition {
  return primitives.map((primitive) => [primitive]);
}

/** Inclusive. There are none if neither bound is given. */
export function limitsBetween(least: string | undefined, most: string | undefined): Limit[] {
  if (least !== undefined && least === most) return [{ operator: '=', value: least }];
  return [
    ...(least === undefined ? [] : [{ operator: '>=', value: least } as const]),
    ...(most === undefined ? [] : [{ operator: '<=', value: most } as const]),
  ];
}
