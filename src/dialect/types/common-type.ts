import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { Expression } from '../expression.js';
import { dimensionsOf } from './array-shape.js';
import { canCoerce, categoryOf, isString } from './coercibility.js';
import { convert } from './convert.js';
import { TEXT, arrayOf, describeType, isSamePlainType, type ExpressionType } from './expression-type.js';
import { commonForm, numericFormOf } from './numeric-form.js';

/** The one type that the branches of a `CASE`, a `UNION` or the like take. Undefined if they have none. */
export function commonType(values: readonly Expression[]): ExpressionType | undefined {
  const known = values.filter(({ type }) => type.kind !== 'unknown').map(({ type }) => type);
  const chosen = mergeAll(known);
  if (!chosen) return known.length > 0 ? undefined : TEXT;
  // A literal may need more digits or characters than the others have.
  const open = values.filter(({ type, constant }) => type.kind === 'unknown' && constant !== null);
  const type = mergeAll([chosen, ...open.map((value) => value.resolve?.(loosened(chosen)).type ?? chosen)]);
  return type?.kind === 'numeric' && type.scale && values.every(endsInNoZero)
    ? { ...type, trimmed: true }
    : type;
}

/** Whether the value is known to have no zero at the end of its decimals. */
function endsInNoZero({ type, constant }: Expression): boolean {
  if (constant !== undefined) return !/\.\d*0\s*$|e/i.test(constant ?? '');
  return type.kind !== 'numeric' || type.scale === 0 || type.trimmed === true;
}

/** The values, converted to their common type. */
export function unify(
  values: readonly Expression[],
  construct: string,
): { type: ExpressionType; values: Expression[] } {
  const type = commonType(values);
  if (type) return { type, values: values.map((value) => convert(value, type)) };
  const names = new Set(values.filter((value) => !value.resolve).map((value) => describeType(value.type)));
  throw new SluiceError(
    SqlState.datatypeMismatch,
    `${construct} types ${[...names].join(' and ')} cannot be matched`,
  );
}

function mergeAll([first, ...rest]: readonly ExpressionType[]): ExpressionType | undefined {
  return rest.reduce<ExpressionType | undefined>((merged, type) => merged && merge(merged, type), first);
}

function merge(a: ExpressionType, b: ExpressionType): ExpressionType | undefined {
  if (isSamePlainType(a, b)) return a;
  if (categoryOf(a.kind) !== categoryOf(b.kind)) return undefined;
  if (a.kind === 'array' && b.kind === 'array') {
    if (dimensionsOf(a) !== dimensionsOf(b))
      throw unsupported('mixing arrays of different numbers of dimensions');
    const element = merge(a.element, b.element);
    return element && arrayOf(element);
  }
  if (a.kind === 'record' && b.kind === 'record') {
    const fields = a.fields.flatMap(({ name, type }, index) => {
      const other = b.fields[index];
      const merged = other && merge(type, other.type);
      return merged ? { name, type: merged } : [];
    });
    return [a, b].every((record) => record.fields.length === fields.length)
      ? { kind: 'record', fields }
      : undefined;
  }
  if (JSON.stringify(a) === JSON.stringify(b)) return a;
  if (isString(a)) return loosened(a);
  const wider = canCoerce(a, b, 'implicit') ? b : canCoerce(b, a, 'implicit') ? a : undefined;
  return wider?.kind === 'numeric' ? commonForm(numericFormOf(a), numericFormOf(b)) : wider;
}

function loosened(type: ExpressionType): ExpressionType {
  if (type.kind === 'array') return arrayOf(loosened(type.element));
  return type.kind === 'record' ? type : { kind: type.kind };
}
