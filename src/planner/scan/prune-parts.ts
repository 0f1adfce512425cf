import type { Column } from '../../connectors/api/column.js';
import type { Part } from '../../connectors/api/part.js';
import { quoteText } from '../../duckdb-sql/quote.js';
import { columnAt, storageType } from '../../duckdb-sql/storage-type.js';
import { supersetSql } from '../plan/filter-sql.js';
import type { Filter } from '../plan/filter.js';
import { askAside, type PlanningContext } from '../planning-context.js';

/**
 * The parts whose constants do not rule them out. DuckDB evaluates the statement's own filter on them, so any
 * expression of `_slot` or `_slot_date` prunes, and just as it would filter.
 */
export async function pruneParts(
  parts: readonly Part[],
  columns: readonly Column[],
  filter: Filter,
  context: PlanningContext,
): Promise<readonly Part[]> {
  const constants = parts[0]?.constants ?? {};
  const known = new Map(
    [...columns.entries()].filter(
      ([, { name, type }]) => Object.hasOwn(constants, name) && type.kind !== 'bpchar',
    ),
  );
  const condition = supersetSql(filter, {
    hasColumn: (index) => known.has(index),
    hasCall: ({ name }) => context.functions.isRepeatable(name),
  });
  if (known.size === 0 || !condition) return parts;

  // One literal is far quicker to parse than a row of VALUES for each part.
  const lists = [...known].map(([index, { name, type }]) => {
    const values = JSON.stringify(parts.map((part) => part.constants?.[name] ?? null));
    return `CAST(unnest(from_json(${quoteText(values)}, '["VARCHAR"]')) AS ${storageType(type)}) AS ${columnAt(index)}`;
  });
  const rows = `SELECT CAST(unnest(range(${parts.length})) AS INTEGER) AS position, ${lists.join(', ')}`;
  try {
    const kept = new Set(
      (await askAside(`SELECT position FROM (${rows}) WHERE ${condition}`, context)).flat(),
    );
    return parts.filter((_, position) => kept.has(position));
  } catch {
    // The statement may never evaluate this condition on the value that failed. If it does, it reports the failure.
    context.workspace.signal.throwIfAborted();
    return parts;
  }
}
