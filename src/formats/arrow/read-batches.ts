import type { Data, DataType, Field as ArrowField } from 'apache-arrow';
import type { Limits } from '../../types/limits.js';
import { damaged } from '../file-error.js';
import type { Field } from '../opened-file.js';
import { RowSpool, type SpooledRows } from '../thread/row-spool.js';
import { columnType } from './column-type.js';
import { openBatches } from './open-batches.js';
import { textsOf } from './value-texts.js';

interface BatchesRequest {
  readonly source: string;
  readonly target: string;
  readonly limits: Limits;
}

interface SpooledBatches extends SpooledRows {
  readonly fields: readonly Field[];
  readonly isStream: boolean;
}

/** Spools the rows of an Arrow file or stream. */
export function readBatches(request: BatchesRequest): Promise<SpooledBatches> {
  return spoolBatches(request).catch(damaged('Arrow'));
}

async function spoolBatches({ source, target, limits }: BatchesRequest): Promise<SpooledBatches> {
  const { schema, isStream, batches } = await openBatches(source, limits);
  const fields = schema.fields as ArrowField<DataType>[];
  const spool = new RowSpool(target);
  let number = 0;
  for await (const { data, numRows } of batches) {
    const columns = fields.map((field, index) => textsOf(field, data.children[index] as Data));
    for (let row = 0; row < numRows; row++) {
      spool.add(
        ++number,
        columns.map((textAt) => textAt(row)),
      );
    }
  }
  return {
    ...spool.finish(),
    isStream,
    fields: fields.map((field) => ({ name: field.name, type: columnType(field) })),
  };
}
