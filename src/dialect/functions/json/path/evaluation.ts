import { SluiceError } from '../../../../errors/sluice-error.js';
import { elementsOf, jsonKind } from '../json-text.js';

/** Where in a document a path stands. All values are canonical `jsonb` texts. */
export interface Place {
  readonly root: string;
  /** `@`. */
  readonly current: string;
  readonly last?: number;
  readonly variables: ReadonlyMap<string, string>;
  readonly isLax: boolean;
}

export type Sequence = (place: Place) => Iterable<string>;

/** NULL is the truth value "unknown". */
export type Test = (place: Place) => boolean | null;

/** The SQLSTATEs of the SQL/JSON path language. */
export const PathState = {
  invalidSubscript: '22033',
  nonNumericItem: '22036',
  singletonRequired: '22038',
  arrayNotFound: '22039',
  memberNotFound: '2203A',
  numberNotFound: '2203B',
  objectNotFound: '2203C',
} as const;

/** The result, unless the document does not suit the path. */
export function unlessUnsuited<Result>(evaluate: () => Result): Result | null {
  try {
    return evaluate();
  } catch (error) {
    if (error instanceof SluiceError && error.code.startsWith('22')) return null;
    throw error;
  }
}

/** In lax mode an array stands for its items. */
export function unwrapped(json: string, { isLax }: Place): string[] {
  return isLax && jsonKind(json) === 'array' ? elementsOf(json) : [json];
}

export function operandsOf(sequence: Sequence, place: Place): string[] {
  return [...sequence(place)].flatMap((json) => unwrapped(json, place));
}

/** A lax path stops at its first item, and a strict one must get to its end. */
export function yieldsAny(sequence: Sequence, place: Place): boolean {
  if (!place.isLax) return [...sequence(place)].length > 0;
  return !sequence(place)[Symbol.iterator]().next().done;
}

export function onlyNumber([json, another]: readonly string[], code: string, role: string): string {
  if (json && !another && jsonKind(json) === 'number') return json;
  throw new SluiceError(code, `${role} is not a single numeric value`);
}
