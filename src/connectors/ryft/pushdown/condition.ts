import type { Constant } from '../../api/predicate.js';
import type { Primitive } from '../query/ryft-query.js';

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
