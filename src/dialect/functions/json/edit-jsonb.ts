import { jsonbObject } from '../../../duckdb-sql/canonical-jsonb.js';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { elementsOf, isContainer, jsonKind, jsonbArray, membersOf, unquoted } from './json-text.js';
import { positionIn } from './read-json.js';

/** What happens at the end of a path. */
export type Edit =
  | { readonly action: 'delete' }
  | { readonly action: 'replace' | 'set' | 'before' | 'after'; readonly value: string };

/** `||`. */
export function concatenateJsonb(a: string, b: string): string {
  if (jsonKind(a) === 'object' && jsonKind(b) === 'object')
    return jsonbObject([...membersOf(a), ...membersOf(b)]);
  return jsonbArray([a, b].flatMap((json) => (jsonKind(json) === 'array' ? elementsOf(json) : json)));
}

/** Without these keys, or these strings of an array. */
export function withoutNames(json: string, names: readonly (string | null)[]): string {
  if (!isContainer(json)) throw invalid('cannot delete from scalar');
  if (jsonKind(json) === 'object')
    return jsonbObject(membersOf(json).filter(([key]) => !names.includes(key)));
  return jsonbArray(
    elementsOf(json).filter((item) => jsonKind(item) !== 'string' || !names.includes(unquoted(item))),
  );
}

export function withoutItem(json: string, position: number): string {
  if (jsonKind(json) === 'array') return editAt(json, [String(position)], { action: 'delete' });
  throw invalid(
    isContainer(json) ? 'cannot delete from object using integer index' : 'cannot delete from scalar',
  );
}

export function editJsonb(json: string, path: readonly (string | null)[], edit: Edit): string {
  if (!isContainer(json))
    throw invalid(`cannot ${edit.action === 'delete' ? 'delete' : 'set'} path in scalar`);
  const changesNothing = json.length === 2 && (edit.action === 'delete' || edit.action === 'replace');
  return changesNothing ? json : editAt(json, path, edit);
}

function editAt(json: string, [step, ...rest]: readonly (string | null)[], edit: Edit): string {
  if (step === null) throw new SluiceError(SqlState.nullValueNotAllowed, 'a path element is null');
  if (step === undefined || !isContainer(json)) return json;
  const adds = rest.length === 0 && edit.action !== 'delete' && edit.action !== 'replace' ? [edit.value] : [];
  const changed = (value: string): string[] => {
    if (rest.length > 0) return [editAt(value, rest, edit)];
    if (edit.action === 'delete') return [];
    return edit.action === 'before'
      ? [edit.value, value]
      : edit.action === 'after'
        ? [value, edit.value]
        : [edit.value];
  };
  if (jsonKind(json) === 'object') {
    const members = membersOf(json);
    const found = members.find(([key]) => key === step);
    const values = found ? changed(found[1]) : adds;
    if (values.length > 1) throw invalid('cannot replace existing key');
    return jsonbObject([
      ...members.filter((member) => member !== found),
      ...values.map((value) => [step, value] as const),
    ]);
  }
  const position = positionIn(step);
  if (position === undefined)
    throw new SluiceError(SqlState.invalidTextRepresentation, `path element is not an integer: "${step}"`);
  const items = elementsOf(json);
  const found = items.at(position);
  if (found !== undefined) return jsonbArray(items.toSpliced(position, 1, ...changed(found)));
  return jsonbArray(position < 0 ? [...adds, ...items] : [...items, ...adds]);
}

/** Without any spacing, as `json_strip_nulls` gives it. */
export function withoutNulls(json: string): string {
  if (jsonKind(json) === 'array') return `[${elementsOf(json).map(withoutNulls).join(',')}]`;
  if (jsonKind(json) !== 'object')
    return jsonKind(json) === 'string' ? JSON.stringify(JSON.parse(json)) : json.trim();
  const members = membersOf(json).filter(([, value]) => value !== 'null');
  return `{${members.map(([key, value]) => `${JSON.stringify(key)}:${withoutNulls(value)}`).join(',')}}`;
}

function invalid(message: string): SluiceError {
  return new SluiceError(SqlState.invalidParameterValue, message);
}
