import type { Column, Table } from '../../api/column.js';
import type { Predicate } from '../../api/predicate.js';
import { allOf, anyOf, contains, exact, termCount, type Input, type RyftQuery } from '../query/ryft-query.js';
import type { RecordFormat } from '../records/field-value.js';
import { metadataReader, WHOLE_RECORD } from '../records/metadata.js';
import type { RyftOptions } from '../ryft-options.js';
import { columnConditions, type Leaf } from './column-condition.js';
import { recordInput } from './field-survey.js';

interface Pushing {
  readonly table: Table<RyftOptions>;
  readonly format: RecordFormat;
  readonly mostTerms: number;
  /** Where a column is to be searched for, or undefined if it must not be. */
  readonly inputsOf: (column: Column) => readonly Input[] | undefined;
}

/** A query that finds at least the records that satisfy the predicate, or undefined if that takes all records. */
export function pushPredicate(predicate: Predicate, pushing: Pushing): RyftQuery | undefined {
  if (pushing.format !== 'csv') return push(predicate, pushing);

  // An engine that ignores quotes miscounts the cells and lines of a record that has some, so those are all fetched.
  const byPosition = push(predicate, { ...pushing, mostTerms: pushing.mostTerms - 1 });
  return byPosition && anyOf([contains(recordInput(pushing.table.options, 'csv'), exact('"')), byPosition]);
}

function push(predicate: Predicate, pushing: Pushing): RyftQuery | undefined {
  if (predicate.kind === 'true') return undefined;
  if (predicate.kind !== 'or')
    return pushAll('operands' in predicate ? predicate.operands : [predicate], pushing);
  const branches = predicate.operands.map((operand) => push(operand, pushing));
  if (!branches.every((branch) => branch !== undefined)) return undefined;
  const query = anyOf(branches);
  return termCount(query) <= pushing.mostTerms ? query : undefined;
}

/** Any term of a conjunction may be left out, so the longest go when there are too many. */
function pushAll(operands: readonly Predicate[], pushing: Pushing): RyftQuery | undefined {
  const leaves = operands.filter((operand) => 'column' in operand);
  const queries = [
    ...pushing.table.columns.flatMap((column) =>
      columnQueries(
        column,
        leaves.filter((leaf) => leaf.column === column.name),
        pushing,
      ),
    ),
    ...operands.flatMap((operand) => ('operands' in operand ? (push(operand, pushing) ?? []) : [])),
  ];
  let terms = 0;
  const kept = queries
    .sort((a, b) => termCount(a) - termCount(b))
    .filter((query) => (terms += termCount(query)) <= pushing.mostTerms);
  return kept.length > 0 ? allOf(kept) : undefined;
}

function columnQueries(
  column: Column,
  leaves: readonly Leaf[],
  { table, format, mostTerms, inputsOf }: Pushing,
): RyftQuery[] {
  // A list leaves room for the other terms, and for a second spelling of its field.
  const mostListed = Math.floor(mostTerms / 2) - 1;
  const conditions = columnConditions(leaves, {
    type: column.type,
    format,
    notation: table.options,
    mostListed,
  });
  if (conditions.length === 0) return [];
  const wholeRecord = column.name === WHOLE_RECORD ? [recordInput(table.options, format)] : undefined;
  const inputs = metadataReader(column) ? wholeRecord : inputsOf(column);
  if (!inputs) return [];
  return conditions.map((condition) =>
    anyOf(inputs.flatMap((input) => condition.map((all) => allOf(all.map((each) => contains(input, each)))))),
  );
}
