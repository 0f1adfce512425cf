import type { Filter } from '../plan/filter.js';
import { typeSql } from '../plan/plan-values.js';
import { keyConstant, keyTextSql, typeOf } from './key-constants.js';
import type { KeyLink } from './key-links.js';

/** What the keys of one link say of a scan's rows. */
export type FoundKeys =
  /** No row can match. */
  | { readonly kind: 'empty' }
  | { readonly kind: 'set'; readonly filter: Filter; readonly count: number }
  | { readonly kind: 'range'; readonly filter: Filter }
  | { readonly kind: 'unknown' };

export const UNKNOWN: FoundKeys = { kind: 'unknown' };

/** The search ends at this many rows, which bounds what a large side costs. */
const MOST_ROWS = 1_000_000;

type Summary = [
  rows: bigint,
  values: bigint,
  least: string | null,
  most: string | null,
  all: (string | null)[] | null,
];

/** Runs a query over the link's giver. Undefined if it could not be run. */
export type AskGiver = (query: (keys: string) => string) => Promise<unknown[][] | undefined>;

export async function findKeys(link: KeyLink, mostKeys: number, ask: AskGiver): Promise<FoundKeys> {
  const { target, operator } = link;
  const type = typeOf(target);
  const text = (key: string): string | undefined => type && keyTextSql(key, type);
  if (!type || text('') === undefined) return findEmptiness(link, ask);

  const wantsSet = operator === '=' || operator === 'IS NOT DISTINCT FROM';
  // The estimate spares a large side the cost of DISTINCT.
  const isFew = `SELECT ${wantsSet} AND approx_count_distinct(key) <= ${2 * mostKeys + 16} FROM found`;
  const distinct = `SELECT DISTINCT key FROM found WHERE key IS NOT NULL AND (${isFew}) LIMIT ${mostKeys + 1}`;
  const [row] =
    (await ask(
      (keys) => `
    WITH found AS MATERIALIZED (SELECT TRY(TRY_CAST(c0 AS ${typeSql(type)})) AS key FROM (${keys}) LIMIT ${MOST_ROWS + 1})
    SELECT count(*), count(key), ${text('min(key)')}, ${text('max(key)')},
      (SELECT list(${text('key')} ORDER BY key) FROM (${distinct}))
    FROM found`,
    )) ?? [];
  if (!row) return UNKNOWN;
  const [rowCount, valueCount, least, most, all] = row as Summary;
  if (rowCount > MOST_ROWS) return UNKNOWN;

  const nulls = operator === 'IS NOT DISTINCT FROM' && rowCount > valueCount ? [isNull(target)] : [];
  const orNull = (...filters: Filter[]): Filter => ({ kind: 'or', operands: [...filters, ...nulls] });
  if (valueCount === 0n)
    return nulls.length > 0 ? { kind: 'set', filter: orNull(), count: 1 } : { kind: 'empty' };
  if (all && all.length <= mostKeys && all.every((key) => key !== null)) {
    const items = all.map((key) => keyConstant(key, type));
    return {
      kind: 'set',
      filter: orNull({ kind: 'in', operand: target, items }),
      count: all.length + nulls.length,
    };
  }
  const bound = (sign: '>' | '<', key: string | null): Filter[] =>
    key !== null && (wantsSet || operator.startsWith(sign))
      ? [
          {
            kind: 'compare',
            operator: wantsSet ? `${sign}=` : operator,
            left: target,
            right: keyConstant(key, type),
          },
        ]
      : [];
  const bounds = [...bound('>', least), ...bound('<', most)];
  return bounds.length > 0 ? { kind: 'range', filter: orNull({ kind: 'and', operands: bounds }) } : UNKNOWN;
}

/** For keys that the source could not use: all that counts is whether there are any. */
export async function findEmptiness({ operator }: KeyLink, ask: AskGiver): Promise<FoundKeys> {
  const condition = operator === 'IS NOT DISTINCT FROM' ? 'true' : 'c0 IS NOT NULL';
  const rows = await ask((keys) => `SELECT 1 FROM (${keys}) WHERE ${condition} LIMIT 1`);
  return rows?.length === 0 ? { kind: 'empty' } : UNKNOWN;
}

/** Only a cast from JSON makes a NULL of a value. */
function isNull(value: Filter): Filter {
  return value.kind === 'cast' && !typeOf(value.operand)?.type_info?.alias
    ? isNull(value.operand)
    : { kind: 'is-null', operand: value };
}
