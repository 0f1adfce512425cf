import { appendFileSync, writeFileSync } from 'node:fs';
import {
  AsyncByteQueue,
  makeData,
  RecordBatch,
  RecordBatchFileWriter,
  RecordBatchStreamWriter,
  Schema,
  Struct,
  type Data,
} from 'apache-arrow';
import { unsupported } from '../../errors/sluice-error.js';
import type { Limits } from '../../types/limits.js';
import type { FileColumn } from '../opened-file.js';
import { readTextRows } from '../thread/read-text-rows.js';
import { arrowField, columnData } from './column-data.js';
import { openBatches } from './open-batches.js';

interface WriteRequest {
  readonly source: string;
  readonly target: string;
  readonly limits: Limits;
  readonly columns: readonly FileColumn[];
  readonly isStream: boolean;
  /** A file whose batches come first, and whose fields the columns match. */
  readonly earlier: string | undefined;
}

/** The library's own queue holds all that is written until someone reads it. */
class FileSink extends AsyncByteQueue {
  constructor(private readonly path: string) {
    super();
    writeFileSync(path, '');
  }

  override write(bytes: Uint8Array): void {
    appendFileSync(this.path, bytes);
  }
}

/** Writes rows of texts as an Arrow file or stream, a batch at a time. */
export async function writeBatches({
  source,
  target,
  columns,
  isStream,
  earlier,
  limits,
}: WriteRequest): Promise<void> {
  const fields = columns.map(({ name, field, type }) => arrowField(field ?? name, type));
  const before = earlier === undefined ? undefined : await openBatches(earlier, limits);
  const schema = new Schema(
    before?.schema.fields.map((own, index) => {
      // eslint-disable-next-line @typescript-eslint/no-base-to-string -- Every concrete type describes itself in full.
      if (String(own.type) === String(fields[index]?.type)) return own.clone({ nullable: true });
      throw unsupported(`appending to an Arrow file that stores column "${own.name}" as ${String(own.type)}`);
    }) ?? fields,
    before?.schema.metadata,
  );
  const writer = isStream ? new RecordBatchStreamWriter() : new RecordBatchFileWriter();
  writer.reset(new FileSink(target), schema);
  const write = (length: number, children: Data[]): void =>
    writer.write(new RecordBatch(schema, makeData({ type: new Struct(schema.fields), length, children })));

  for await (const { numRows, data } of before?.batches ?? []) write(numRows, data.children);
  for await (const rows of readTextRows(source)) {
    const textsAt = (index: number): (string | null)[] => rows.map((row) => row[index] ?? null);
    write(
      rows.length,
      columns.map(({ type }, index) => columnData(textsAt(index), type)),
    );
  }
  writer.finish();
}
