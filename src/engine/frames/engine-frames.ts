import { Readable } from 'node:stream';
import type { FieldSource, Frame, Frames } from '../../connectors/api/frames.js';
import type { BytesPart } from '../../connectors/api/part.js';
import type { RowSet } from '../../connectors/api/table-connector.js';
import { quoteText } from '../../duckdb-sql/quote.js';
import { columnAt, storageType } from '../../duckdb-sql/storage-type.js';
import { badFile, inFile } from '../../formats/file-error.js';
import { nullOf } from '../../formats/parquet/conform-value.js';
import { convertValue, valueOfText } from '../../formats/parquet/convert-value.js';
import { nativeTypeOf, type ParquetField } from '../../formats/parquet/parquet-schema.js';
import { readParquetSql } from '../../formats/parquet/stored-file.js';
import { writeScratchFile } from '../../formats/scratch-file.js';
import { mapInParallel } from '../parts/map-in-parallel.js';
import { cacheKeyOf, openBytesPart } from '../parts/open-bytes-part.js';
import { formatContext, type Workspace } from '../parts/workspace.js';
import { EngineFrame } from './engine-frame.js';
import { selectSql } from './relation.js';

export class EngineFrames implements Frames {
  constructor(private readonly workspace: Workspace) {}

  ofParts(parts: readonly BytesPart[], fields: readonly ParquetField[]): Promise<Frame[]> {
    return mapInParallel(parts, this.workspace.signal, async (part, signal) => {
      const workspace = { ...this.workspace, signal };
      const cacheKey = await cacheKeyOf(part, workspace);
      const [opened, more] = (await openBytesPart(part, workspace, { cacheKey })).files;
      if (!opened || more) throw inFile(part.name, badFile('it is not a Parquet file'));
      const { file } = opened;
      const values = fields.map(({ name, type }) => {
        const index = file.fields.findIndex((field) => field.name === name);
        const constant = part.constants?.[name];
        if (index >= 0) return `v${index}`;
        return typeof constant === 'string' ? valueOfText(quoteText(constant), type, name) : nullOf(type);
      });
      const picks = file.fields.map((_, index) => ({ index, form: 'native' as const }));
      return this.frame(values, `(${file.select(quoteText(file.path), picks)})`, fields);
    });
  }

  concat(frames: readonly EngineFrame[]): Frame {
    return new EngineFrame(
      frames.map(({ sql }) => sql).join(' UNION ALL '),
      frames[0]?.fields ?? [],
      this.workspace,
    );
  }

  async ofRows(rows: RowSet, sources: readonly FieldSource[]): Promise<Frame> {
    const columns = sources.flatMap(({ column }) => column ?? []);
    // Only the connection of the transaction sees its rows, so they go by way of a file.
    const encoded = await rows.encode(
      columns.map((column, index) => ({ ...column, field: columnAt(index) })),
      { format: 'parquet' },
    );
    const path = encoded.localPath ?? (await writeScratchFile(encoded.open(), formatContext(this.workspace)));
    const values = sources.map(({ field, column }) => {
      if (!column) return nullOf(field.type);
      const sql = columnAt(columns.indexOf(column));
      return convertValue(`CAST(${sql} AS ${storageType(column.type)})`, column.type, field);
    });
    return this.frame(
      values,
      readParquetSql(quoteText(path)),
      sources.map(({ field }) => field),
    );
  }

  async ofRecords(records: Iterable<object>, fields: readonly ParquetField[]): Promise<Frame> {
    const lines = Array.from(records, (record) => `${JSON.stringify(record)}\n`);
    const path = await writeScratchFile(Readable.from(lines), formatContext(this.workspace));
    const types = fields.map(({ name, type }) => `${quoteText(name)}: ${quoteText(nativeTypeOf(type))}`);
    const from = `read_json(${quoteText(path)}, format = 'newline_delimited', columns = {${types.join(', ')}})`;
    return this.frame(
      fields.map((_, index) => `#${index + 1}`),
      from,
      fields,
    );
  }

  private frame(values: readonly string[], fromSql: string, fields: readonly ParquetField[]): Frame {
    return new EngineFrame(selectSql(values, fromSql), fields, this.workspace);
  }
}
