import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { invalidOption } from '../api/invalid-option.js';
import type { SqlOptions } from './sql-options.js';

export interface TableName {
  readonly schema?: string;
  readonly table: string;
}

/** What a table of Sluice stands for at the source. */
export type Target = TableName | { readonly query: string };

export function targetOf({ schema, table, query }: SqlOptions): Target {
  if (query !== undefined && table !== undefined)
    throw invalidOption('query', 'cannot be set along with "table"');
  if (query !== undefined) return { query };
  if (table === undefined)
    throw new SluiceError(SqlState.fdwOptionNameNotFound, 'option "table" or "query" is required');
  const [, prefix, rest] = (schema === undefined && /^([^.]+)\.(.+)$/s.exec(table)) || [];
  return { schema: schema ?? prefix, table: rest ?? table };
}

export function writableTargetOf(options: SqlOptions): TableName {
  const target = targetOf(options);
  if ('table' in target) return target;
  throw new SluiceError(SqlState.wrongObjectType, 'a table that stands for a query cannot be changed');
}

/** A line break ends a comment that the query may end in. */
export function subqueryOf(query: string): string {
  return `(${query}${/--|#/.test(query) ? '\n' : ''})`;
}

/** For messages. */
export function nameOf(target: Target): string {
  if ('query' in target) return 'the query';
  return `"${target.schema === undefined ? '' : `${target.schema}.`}${target.table}"`;
}

export function missingTable(target: Target): SluiceError {
  return new SluiceError(SqlState.undefinedTable, `the source has no table ${nameOf(target)}`, {
    hint: 'Names are spelled exactly, in their letter case. An INSERT or sluice.create_source creates the table.',
  });
}
