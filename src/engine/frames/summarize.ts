import type { FieldSummary, Summary } from '../../connectors/api/frames.js';
import type { FormatContext } from '../../formats/opened-file.js';
import { textSql, type RelationColumn } from './relation.js';

export async function summarize(
  fromSql: string,
  columns: readonly RelationColumn[],
  context: FormatContext,
): Promise<Summary> {
  const scalars = columns.filter(({ field }) => field.type.kind === 'scalar');
  const measures = scalars.map(({ field, sql }) => {
    const [least, greatest] = ['min', 'max'].map((name) => textSql({ field, sql: `${name}(${sql})` }));
    return `, {'least': ${least}, 'greatest': ${greatest}, 'nullCount': CAST(count(*) - count(${sql}) AS DOUBLE)}`;
  });
  const [[count, ...summaries] = []] = await context.query(
    `SELECT count(*)${measures.join('')} FROM ${fromSql}`,
  );
  return {
    rowCount: Number(count),
    fields: new Map(scalars.map(({ field }, index) => [field.name, summaries[index] as FieldSummary])),
  };
}
