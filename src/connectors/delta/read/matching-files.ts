import { sqlTypeOf, type ParquetField } from '../../../formats/parquet/parquet-schema.js';
import type { Column } from '../../api/column.js';
import type { Comparison, Constant, Predicate } from '../../api/predicate.js';
import type { Add } from '../log/actions.js';
import type { TableSchema } from '../log/table-schema.js';
import { findField, isFileColumn } from './bind-fields.js';
import { boundsOf, statisticsOf, type Bounds, type Statistics } from './file-bounds.js';
import { compare, constantKind, spanOfConstant, spanOfPrefix, type Span } from './span.js';

type Leaf = Extract<Predicate, { column: string }>;
type FileTest = (boundsOfField: (field: ParquetField) => Bounds) => boolean;

/** The files whose partition values and statistics do not rule out the predicate. */
export function matchingFiles(
  files: readonly Add[],
  predicate: Predicate,
  columns: readonly Column[],
  schema: TableSchema,
): Add[] {
  const test = testOf(predicate, columns, schema);
  return files.filter((file) => {
    let statistics: Statistics | undefined;
    return test((field) => boundsOf(file, () => (statistics ??= statisticsOf(file)), field, schema));
  });
}

function testOf(predicate: Predicate, columns: readonly Column[], schema: TableSchema): FileTest {
  if (predicate.kind === 'true') return () => true;
  if (!('column' in predicate)) {
    const tests = predicate.operands.map((operand) => testOf(operand, columns, schema));
    return (bounds) => tests[predicate.kind === 'and' ? 'every' : 'some']((test) => test(bounds));
  }
  const column = columns.find(({ name }) => name === predicate.column);
  const field = column && !isFileColumn(column) ? findField(schema, column) : undefined;
  const kind = column && constantKind(column.type);
  // A column of another kind than its field has another order, and perhaps other NULLs.
  if (!field || kind === undefined || kind !== constantKind(sqlTypeOf(field.type))) return () => true;
  const test = leafTest(predicate, kind);
  const length = column?.type.kind === 'varchar' ? column.type.length : undefined;
  return (bounds) => test(cutTo(length, bounds(field)));
}

function leafTest(leaf: Leaf, kind: Constant['kind']): (bounds: Bounds) => boolean {
  if (leaf.kind === 'null') return ({ mayHoldNull }) => mayHoldNull;
  const anyOf = (operator: Comparison, spans: readonly Span[]) => (bounds: Bounds) =>
    bounds.mayHoldValue && spans.some((span) => mayHold(bounds, operator, span));
  // NaN is greater than any number, and some writers leave it out of their statistics.
  if (leaf.kind === 'compare' && !(kind === 'float' && leaf.operator.includes('>')))
    return anyOf(leaf.operator, [spanOfConstant(leaf.value)]);
  if (leaf.kind === 'in') return anyOf('=', leaf.values.map(spanOfConstant));
  if (leaf.kind === 'like' && !leaf.ignoreCase && kind === 'text')
    return anyOf('=', [spanOfPrefix(leaf.pattern.replace(/[%_\\].*/s, ''))]);
  return ({ mayHoldValue }) => mayHoldValue;
}

function mayHold({ low, high }: Bounds, operator: Comparison, span: Span): boolean {
  const below = low === undefined ? -1 : compare(low, span.high);
  const above = high === undefined ? 1 : compare(high, span.low);
  const answers = {
    '=': below <= 0 && above >= 0,
    '<>': below !== 0 || above !== 0,
    '<': below < 0,
    '<=': below <= 0,
    '>': above > 0,
    '>=': above >= 0,
  };
  return answers[operator];
}

/** A `varchar(n)` drops the spaces beyond its length, which makes a text smaller. */
function cutTo(length: number | undefined, bounds: Bounds): Bounds {
  return typeof bounds.low === 'object' ? { ...bounds, low: bounds.low.subarray(0, length) } : bounds;
}
