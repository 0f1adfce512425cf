import type { DefElem, Node } from 'libpg-query';
import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';

type KeysOf<Union> = Union extends unknown ? keyof Union : never;

/** A node of PostgreSQL's parse tree is an object with one key, which names its kind. */
export type NodeKind = KeysOf<Node>;

export type Body<Kind extends NodeKind> = Extract<Node, Record<Kind, unknown>>[Kind];

/** What to do with each kind of node that is understood. */
export type Handlers<Context, Result> = {
  readonly [Kind in NodeKind]?: (body: Body<Kind>, context: Context) => Result;
};

export function kindOf(node: Node): NodeKind {
  return Object.keys(node)[0] as NodeKind;
}

/** The node's handler, bound to its body. */
export function handlerFor<Context, Result>(
  handlers: Handlers<Context, Result>,
  node: Node,
): ((context: Context) => Result) | undefined {
  const kind = kindOf(node);
  const handler = handlers[kind] as ((body: unknown, context: Context) => Result) | undefined;
  return handler && ((context) => handler((node as Record<NodeKind, unknown>)[kind], context));
}

export function bodyOf<Kind extends NodeKind>(node: Node | undefined, kind: Kind): Body<Kind> | undefined {
  return (node as Partial<Record<Kind, Body<Kind>>> | undefined)?.[kind];
}

/** The bodies of a list that, by the grammar, holds nodes of this kind. */
export function bodiesOf<Kind extends NodeKind>(
  nodes: readonly Node[] | undefined,
  kind: Kind,
): Body<Kind>[] {
  return (nodes ?? []).flatMap((node) => bodyOf(node, kind) ?? []);
}

export function itemsOf(node: Node | undefined): Node[] {
  return bodyOf(node, 'List')?.items ?? [];
}

export function namesOf(nodes: readonly Node[] | undefined): string[] {
  return bodiesOf(nodes, 'String').map(({ sval }) => sval ?? '');
}

/** The parse tree's types make every field optional, also those that the grammar always fills. */
export function present<Value>(value: Value | undefined): Value {
  if (value === undefined)
    throw new SluiceError(SqlState.internalError, 'a required part of a statement is missing');
  return value;
}

/** The value of `name value` or `name = value` as text, whichever way it was spelled. */
export function optionText({ arg }: DefElem): string | undefined {
  if (!arg) return undefined;
  if ('String' in arg) return arg.String.sval ?? '';
  if ('Integer' in arg) return String(arg.Integer.ival ?? 0);
  if ('Float' in arg) return arg.Float.fval;
  if ('Boolean' in arg) return String(arg.Boolean.boolval ?? false);
  return namesOf('TypeName' in arg ? arg.TypeName.names : itemsOf(arg)).join('.');
}

/** Every node of this kind in a tree, outermost first. */
export function* descendants<Kind extends NodeKind>(tree: unknown, kind: Kind): Generator<Body<Kind>> {
  if (typeof tree !== 'object' || tree === null) return;
  for (const [key, child] of Object.entries(tree)) {
    if (key === kind) yield child as Body<Kind>;
    yield* descendants(child, kind);
  }
}
