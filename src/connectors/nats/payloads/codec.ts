import type { TextRow } from '../../../types/row-batch.js';
import type { Column } from '../../api/column.js';
import type { NatsOptions } from '../nats-options.js';

export interface CodecSetup {
  /** The table's columns that a payload holds: all but the metadata. */
  readonly columns: readonly Column[];
  readonly options: Pick<NatsOptions, 'codec_options' | 'delimiter' | 'date_format' | 'extra_bytes'>;
}

/** Turns one payload into one row, and back. A row has a text in PostgreSQL's form, or null, for each column. */
export interface Codec {
  /** For a table that is registered without columns. */
  readonly columns?: readonly Column[];
  /** Throws if the codec cannot serve such a table. */
  validate?(setup: CodecSetup): void;
  /** The function throws for a bad payload. It may leave null in the columns that are not `wanted`. */
  decoder(setup: CodecSetup, wanted: readonly Column[]): (payload: Buffer) => TextRow;
  /** The function is called more than once for a row, and must give the same bytes. Without it, nothing can be published. */
  encoder?(setup: CodecSetup): (row: TextRow) => Uint8Array;
}

/** A codec whose payloads are the records of a file, so that Sluice's own writer can encode them. */
export interface RecordCodec extends Codec {
  readonly records: 'json' | 'csv';
}

export type Codecs = Readonly<Record<string, Codec>>;
