import { bodyOf, kindOf, type NodeKind } from '../../dialect/ast.js';
import type { Statement } from '../../dialect/parse/parse-statements.js';
import { tokensOf } from '../../dialect/parse/tokens.js';

const MAX_LENGTH = 4096;

/** These take options or a password. */
const MAY_HOLD_SECRETS: readonly NodeKind[] = [
  'CreateStmt',
  'CreateForeignTableStmt',
  'CreateTableAsStmt',
  'AlterTableStmt',
  'CreateForeignServerStmt',
  'AlterForeignServerStmt',
  'CreateUserMappingStmt',
  'AlterUserMappingStmt',
  'CreateFdwStmt',
  'ImportForeignSchemaStmt',
  'CreateRoleStmt',
  'AlterRoleStmt',
];

/** The statement as others may see it. Where it may hold a secret, every string and every value after `=` is masked. */
export function shownText({ node, text }: Statement): string {
  const inner = bodyOf(node, 'ExplainStmt')?.query ?? node;
  const shown = MAY_HOLD_SECRETS.includes(kindOf(inner)) ? masked(text) : text;
  // A slice of a string keeps all of that string alive, and a copy does not.
  return shown.length > MAX_LENGTH ? Buffer.from(shown.slice(0, MAX_LENGTH)).toString() : shown;
}

function masked(sql: string): string {
  const tokens = tokensOf(sql) ?? [];
  return tokens
    .map(({ text, isString }, index) => (isString || tokens[index - 1]?.text === '=' ? `'********'` : text))
    .join(' ');
}
