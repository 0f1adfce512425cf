import { baseType, type ExpressionType, type TypeKind } from './expression-type.js';

/** How freely a value may change its type: wherever needed, when it is stored, or only if asked. */
type CastContext = 'implicit' | 'assignment' | 'explicit';

/** Each converts implicitly to those after it, and by assignment to those before. */
const NUMBERS: readonly TypeKind[] = ['int2', 'int4', 'int8', 'numeric', 'float4', 'float8'];
const INSTANTS: readonly TypeKind[] = ['date', 'timestamp', 'timestamptz'];
const STRINGS: readonly TypeKind[] = ['text', 'varchar', 'bpchar'];

const OTHER_CASTS: Partial<Record<`${TypeKind}>${TypeKind}`, CastContext>> = {
  'int4>bool': 'explicit',
  'bool>int4': 'explicit',
  'time>timetz': 'implicit',
  'time>interval': 'implicit',
  'timetz>time': 'assignment',
  'interval>time': 'assignment',
  'timestamp>time': 'assignment',
  'timestamptz>time': 'assignment',
  'timestamptz>timetz': 'assignment',
  'json>jsonb': 'assignment',
  'jsonb>json': 'assignment',
  'jsonb>bool': 'explicit',
};

const CONTEXTS: readonly CastContext[] = ['implicit', 'assignment', 'explicit'];

export function canCoerce(from: ExpressionType, to: ExpressionType, context: CastContext): boolean {
  const needed = neededContext(from, to);
  return needed !== undefined && CONTEXTS.indexOf(needed) <= CONTEXTS.indexOf(context);
}

export function categoryOf(kind: TypeKind): string {
  if (NUMBERS.includes(kind)) return 'number';
  if (STRINGS.includes(kind)) return 'string';
  return INSTANTS.includes(kind) || kind === 'time' || kind === 'timetz' ? 'datetime' : kind;
}

/** The type of its category that PostgreSQL chooses when in doubt. */
export function isPreferred(kind: TypeKind): boolean {
  return ['float8', 'text', 'timestamptz', 'interval', 'bool'].includes(kind);
}

export function isInteger({ kind }: ExpressionType): boolean {
  return kind === 'int2' || kind === 'int4' || kind === 'int8';
}

export function isString(type: ExpressionType): boolean {
  return STRINGS.includes(type.kind);
}

function neededContext(from: ExpressionType, to: ExpressionType): CastContext | undefined {
  if (from.kind === 'array' && to.kind === 'array') return neededContext(baseType(from), baseType(to));
  if (from.kind === 'unknown' || from.kind === to.kind) return 'implicit';
  if (isString(to)) return isString(from) ? 'implicit' : 'assignment';
  if (isString(from)) return to.kind === 'record' ? undefined : 'explicit';
  const ladder = [NUMBERS, INSTANTS].find((kinds) => kinds.includes(from.kind) && kinds.includes(to.kind));
  if (ladder) return ladder.indexOf(from.kind) < ladder.indexOf(to.kind) ? 'implicit' : 'assignment';
  if (from.kind === 'jsonb' && NUMBERS.includes(to.kind)) return 'explicit';
  return OTHER_CASTS[`${from.kind}>${to.kind}`];
}
