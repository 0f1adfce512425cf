import type { Node } from 'libpg-query';
import { deparseSync } from 'pgsql-deparser';
import { bodiesOf, bodyOf, present } from '../dialect/ast.js';
import { parseStatement } from '../dialect/parse/parse-statements.js';
import { unsupported } from '../errors/sluice-error.js';

/*
 * Definitions are stored as SQL, which outlasts any parser's tree.
 */

const MAX_REMEMBERED = 5000;
const trees = new Map<string, Node>();

export function queryOf(sql: string): Node {
  if (trees.size > MAX_REMEMBERED) trees.clear();
  const tree = trees.get(sql) ?? parseStatement(sql);
  trees.set(sql, tree);
  return tree;
}

export function expressionOf(sql: string): Node {
  const [target] = bodiesOf(bodyOf(queryOf(`SELECT ${sql}`), 'SelectStmt')?.targetList, 'ResTarget');
  return present(target?.val);
}

/** Refuses an expression whose text would not be read back as the same tree. */
export function sqlOf(expression: Node): string {
  const sql = deparseSync(expression, { pretty: false });
  if (outline(expressionOf(sql)) === outline(expression)) return sql;
  throw unsupported(`storing the expression ${sql}`);
}

/** The tree without what only tells how it was spelled. */
function outline(tree: Node): string {
  return JSON.stringify(tree, (key, value: unknown) =>
    /location$|list_(start|end)$|^funcformat$/.test(key) ? undefined : value,
  );
}
