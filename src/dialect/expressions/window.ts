import type { Node, WindowDef } from 'libpg-query';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { bodiesOf } from '../ast.js';
import { namesColumn, type Context } from '../compilation.js';
import type { Expression } from '../expression.js';
import { compileSortKeys, orderBy } from '../query/order.js';
import { cast, expectType, settle } from '../types/coerce.js';
import { canCoerce, categoryOf, isInteger } from '../types/coercibility.js';
import { FLOAT8, INT8, NUMERIC, describeType, type ExpressionType } from '../types/expression-type.js';
import { equalityKey } from '../types/sort-key.js';
import { compileAll, compileExpression } from './compile-expression.js';

/** The bits of PostgreSQL's frame options. That of a frame's end is twice that of its start. */
const FRAME = { given: 0x1, range: 0x2, rows: 0x4 };
const STARTS = [
  [0x20, 'UNBOUNDED PRECEDING'],
  [0x80, 'UNBOUNDED FOLLOWING'],
  [0x200, 'CURRENT ROW'],
  [0x800, 'PRECEDING'],
  [0x2000, 'FOLLOWING'],
] as const;
const EXCLUSIONS = [
  [0x8000, ' EXCLUDE CURRENT ROW'],
  [0x10000, ' EXCLUDE GROUP'],
  [0x20000, ' EXCLUDE TIES'],
] as const;

/** What goes inside `OVER (...)`, with named windows spelled out. */
export function compileWindow(over: WindowDef, context: Context): string {
  const window = inherit(over.name ? namedWindow(over.name, context) : over, context);
  const keys = compileAll(window.partitionClause, context).map((key) => equalityKey(settle(key)));
  const partition = keys.length > 0 ? `PARTITION BY ${keys.join(', ')}` : '';
  return `${partition}${orderBy(compileSortKeys(window.orderClause, context))}${compileFrame(window, context)}`;
}

function namedWindow(name: string, { scope }: Context, before?: WindowDef): WindowDef {
  const windows = scope.windows ?? [];
  const end = before && windows.includes(before) ? windows.indexOf(before) : undefined;
  const found = windows.slice(0, end).find((window) => window.name === name);
  if (found) return found;
  throw new SluiceError(SqlState.undefinedObject, `window "${name}" does not exist`);
}

function inherit(window: WindowDef, context: Context): WindowDef {
  if (!window.refname) return window;
  const {
    partitionClause,
    orderClause,
    frameOptions = 0,
  } = inherit(namedWindow(window.refname, context, window), context);
  const refuse = (problem: string): never => {
    throw new SluiceError(SqlState.windowingError, `cannot ${problem} window "${window.refname}"`);
  };
  if (window.partitionClause) refuse('override PARTITION BY clause of');
  if (window.orderClause && orderClause) refuse('override ORDER BY clause of');
  if (frameOptions & FRAME.given) refuse('copy the frame clause of');
  return { partitionClause, orderClause, ...window };
}

function compileFrame(
  { frameOptions: options = 0, startOffset, endOffset, orderClause = [] }: WindowDef,
  context: Context,
): string {
  if (!(options & FRAME.given)) return '';
  const unit = options & FRAME.range ? 'RANGE' : options & FRAME.rows ? 'ROWS' : 'GROUPS';
  if (unit === 'GROUPS' && orderClause.length === 0)
    throw new SluiceError(SqlState.windowingError, 'GROUPS mode requires an ORDER BY clause');
  const bound = (factor: number, node: Node | undefined): string => {
    const words = STARTS.find(([bit]) => options & (bit * factor))?.[1] ?? 'CURRENT ROW';
    if (!node) return words;
    const offset = compileExpression(node, context);
    const { sql, constant } =
      unit === 'RANGE' ? rangeOffset(offset, orderClause, context) : expectType(offset, INT8, unit);
    if (constant === null)
      throw new SluiceError(SqlState.nullValueNotAllowed, 'frame offset must not be null');
    if (Number(constant) < 0)
      throw new SluiceError(SqlState.invalidPrecedingOrFollowingSize, 'frame offset must not be negative');
    if (namesColumn(sql) && !sql.includes('SELECT ') && constant === undefined)
      throw new SluiceError(
        SqlState.invalidColumnReference,
        `argument of ${unit} must not contain variables`,
      );
    return `${sql} ${words}`;
  };
  const exclusion = EXCLUSIONS.find(([bit]) => options & bit)?.[1] ?? '';
  return ` ${unit} BETWEEN ${bound(1, startOffset)} AND ${bound(2, endOffset)}${exclusion}`;
}

/** A distance from the value that the window is ordered by. */
function rangeOffset(offset: Expression, order: readonly Node[], context: Context): Expression {
  const [key, another] = bodiesOf(order, 'SortBy');
  if (!key || another)
    throw new SluiceError(
      SqlState.windowingError,
      'RANGE with an offset requires exactly one ORDER BY column',
    );
  const { type } = compileExpression(key.node, context);
  const isTemporal = categoryOf(type.kind) === 'datetime';
  const wanted: ExpressionType = isTemporal
    ? { kind: 'interval' }
    : isInteger(type)
      ? INT8
      : type.kind === 'numeric'
        ? NUMERIC
        : FLOAT8;
  // DuckDB would let a time of day wrap around midnight.
  const isOrdered =
    (isTemporal && type.kind !== 'time' && type.kind !== 'timetz') || categoryOf(type.kind) === 'number';
  if (isOrdered && canCoerce(offset.type, wanted, 'implicit')) return cast(offset, wanted);
  throw unsupported(
    `RANGE with an offset of type ${describeType(offset.type)} from a value of type ${describeType(type)}`,
  );
}
