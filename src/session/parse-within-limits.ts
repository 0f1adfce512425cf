import { parseStatements, type Statement } from '../dialect/parse/parse-statements.js';
import { SqlState } from '../errors/sql-state.js';
import { overLimit, type Limits } from '../types/limits.js';

/** A client's statements, unless they are too long or too deep. */
export function parseWithinLimits(sql: string, limits: Limits): Statement[] {
  if (Buffer.byteLength(sql) > limits.statementLength)
    throw overLimit('the statement is too long', 'statementLength', limits);
  const statements = parseStatements(sql);
  if (statements.some(({ node, text }) => text.length > limits.nesting && isDeeperThan(limits.nesting, node)))
    throw overLimit('the statement is nested too deeply', 'nesting', limits, SqlState.statementTooComplex);
  return statements;
}

/** A list is no level, and neither is the object that only names a node's kind, in a key with a capital. */
function isDeeperThan(most: number, root: object): boolean {
  const waiting: [value: object, depth: number][] = [[root, 0]];
  for (let next; (next = waiting.pop());) {
    const [value, depth] = next;
    if (depth > most) return true;
    for (const [key, child] of Object.entries(value) as [string, unknown][]) {
      if (typeof child !== 'object' || child === null) continue;
      const isLevel = !Array.isArray(child) && !/^[A-Z]/.test(key);
      waiting.push([child, depth + Number(isLevel)]);
    }
  }
  return false;
}
