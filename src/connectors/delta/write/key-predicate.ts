import { sqlTypeOf, type ParquetField } from '../../../formats/parquet/parquet-schema.js';
import type { Frame } from '../../api/frames.js';
import { and, or, type Constant, type Predicate } from '../../api/predicate.js';
import { parseIsoInstant } from '../iso-instant.js';
import { constantKind } from '../read/span.js';

const MOST_LISTED = 1000;

/** What every row with one of the frame's keys satisfies: for each field a set of values, or a range if they are many. */
export async function keyPredicate(frame: Frame, key: readonly ParquetField[]): Promise<Predicate> {
  const { fields } = await frame.summarize(key.map(({ name }) => name));
  const conditions: Predicate[] = [];
  for (const field of key) {
    const column = field.name;
    const summary = fields.get(column);
    if (!summary) continue;
    const listed = (await frame.distinct([column], MOST_LISTED + 1)).flat();
    const isRange = listed.length > MOST_LISTED;
    const texts = (isRange ? [summary.least, summary.greatest] : listed).filter((text) => text !== null);
    const values = texts.flatMap((text) => constantOf(text, field) ?? []);
    if (values.length < texts.length) continue;
    const bounds = values.map((value, index): Predicate => ({
      kind: 'compare',
      column,
      operator: index ? '<=' : '>=',
      value,
    }));
    const among = isRange ? and(bounds) : ({ kind: 'in', column, values } as const);
    conditions.push(summary.nullCount > 0 ? or([among, { kind: 'null', column }]) : among);
  }
  return and(conditions);
}

function constantOf(text: string, { type }: ParquetField): Constant | undefined {
  const kind = constantKind(sqlTypeOf(type));
  if (kind === 'text' || kind === 'decimal') return { kind, value: text };
  if (kind === 'boolean') return { kind, value: text === 'true' };
  const value = kind === 'instant' ? parseIsoInstant(text) : undefined;
  return value === undefined ? undefined : { kind: 'instant', value };
}
