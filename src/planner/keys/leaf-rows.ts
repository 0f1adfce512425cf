import { quoteName } from '../../duckdb-sql/quote.js';
import { columnAt } from '../../duckdb-sql/storage-type.js';
import { decimalOf } from '../plan/plan-values.js';
import type { Filter } from '../plan/filter.js';
import type { Relation } from '../relation/relation.js';
import { NO_INPUT, valueOver, type KeyRows } from './key-rows.js';

/** The query for a scan's rows. Undefined while they are not at hand. */
export type ScanSql = (scan: number) => string | undefined;

/** Undefined for anything but a relation without inputs whose rows can be had. */
export function leafRows(relation: Relation, scanSql: ScanSql): KeyRows | undefined {
  switch (relation.kind) {
    case 'scan': {
      const sql = scanSql(relation.scan);
      return sql === undefined ? undefined : leaf(sql, relation.columns, [relation.scan]);
    }
    case 'table': {
      const columns = relation.names.map((name, index) => `${quoteName(name)} AS ${columnAt(index)}`);
      const sql = `SELECT ${columns.join(', ')} FROM ${quoteName(relation.storage)}`;
      return leaf(sql, columns.keys(), [relation.storage]);
    }
    case 'values': {
      const rows = relation.rows.map((row) => row.map((value) => valueOver(NO_INPUT, value)));
      const positions = Array.from({ length: relation.width }, (_, index) => index);
      const tuples = rows.map((row) => `(${row.map((sql) => sql ?? 'NULL').join(', ')})`);
      return leaf(
        `SELECT * FROM (VALUES ${tuples.join(', ')}) AS listed(${positions.map(columnAt).join(', ')})`,
        positions.filter((index) => rows.every((row) => row[index] !== undefined)),
      );
    }
    case 'series': {
      const parameters = relation.parameters.map((value) => valueOver(NO_INPUT, value));
      if (parameters.includes(undefined) || !isSteady(relation.parameters[2])) return undefined;
      return leaf(`SELECT * FROM ${relation.name}(${parameters.join(', ')}) AS series(${columnAt(0)})`, [0]);
    }
    default:
      return undefined;
  }
}

function leaf(sql: string, known: Iterable<number>, origins: KeyRows['origins'] = []): KeyRows {
  return { ...NO_INPUT, sql, known: new Set(known), origins };
}

/** A series fails on a step of zero, and on an interval whose units differ in sign. */
function isSteady(step: Filter | undefined): boolean {
  if (step?.kind !== 'constant') return step === undefined;
  const { value } = step.value;
  const amounts = typeof value === 'object' ? Object.values(value) : [decimalOf(step.value)];
  return new Set(amounts.map((amount) => Math.sign(Number(amount ?? 0))).filter(Boolean)).size === 1;
}
