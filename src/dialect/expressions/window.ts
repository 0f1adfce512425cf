import type { Node, WindowDef } from 'libpg-query';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { Context } from '../compilation.js';
import { compileOrder } from '../query/order.js';
import { settle } from '../types/coerce.js';
import { INT8 } from '../types/expression-type.js';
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
  const keys = compileAll(window.partitionClause, context).map((key) => settle(key).sql);
  const partition = keys.length > 0 ? `PARTITION BY ${keys.join(', ')}` : '';
  return `${partition}${compileOrder(window.orderClause, context)}${compileFrame(window, context)}`;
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
  const { partitionClause, orderClause } = inherit(namedWindow(window.refname, context, window), context);
  return { partitionClause, orderClause, ...window };
}

function compileFrame(
  { frameOptions: options = 0, startOffset, endOffset }: WindowDef,
  context: Context,
): string {
  if (!(options & FRAME.given)) return '';
  const unit = options & FRAME.range ? 'RANGE' : options & FRAME.rows ? 'ROWS' : 'GROUPS';
  const bound = (factor: number, node: Node | undefined): string => {
    const words = STARTS.find(([bit]) => options & (bit * factor))?.[1] ?? 'CURRENT ROW';
    if (!node) return words;
    const offset = compileExpression(node, context);
    const isInterval = unit === 'RANGE' && Number.isNaN(Number(offset.constant ?? 0));
    return `${(offset.resolve?.(isInterval ? { kind: 'interval' } : INT8) ?? offset).sql} ${words}`;
  };
  const exclusion = EXCLUSIONS.find(([bit]) => options & bit)?.[1] ?? '';
  return ` ${unit} BETWEEN ${bound(1, startOffset)} AND ${bound(2, endOffset)}${exclusion}`;
}
