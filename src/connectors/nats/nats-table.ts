import type { Column, Registration, Table } from '../api/column.js';
import { invalidOption } from '../api/invalid-option.js';
import { checkMetadataType, findMetadata, metadataName } from './metadata.js';
import type { NatsOptions } from './nats-options.js';
import { defaultFormat } from './payloads/built-in-codecs.js';
import type { Codec, Codecs } from './payloads/codec.js';
import { KeyedSubjects } from './subjects/keyed-subjects.js';
import { PlainSubjects } from './subjects/plain-subjects.js';
import type { TableSubjects } from './subjects/table-subjects.js';

const STREAM_OPTIONS = ['durable', 'start_at', 'ack_wait'] as const;

/** A table whose columns and options have been found to go together. */
export class NatsTable {
  readonly columns: readonly Column[];
  readonly options: NatsOptions;
  readonly registration: Registration | undefined;
  readonly subjects: TableSubjects;
  readonly payloadColumns: readonly Column[];
  readonly format: string;
  readonly codec: Codec;

  constructor({ columns, options, registration }: Table<NatsOptions>, codecs: Codecs) {
    this.columns = columns;
    this.options = options;
    this.registration = registration;
    const misplaced = STREAM_OPTIONS.find((name) => options[name] !== undefined);
    if (misplaced && options.stream === undefined) throw invalidOption(misplaced, 'needs "stream"');
    columns.forEach(checkMetadataType);
    this.subjects = findMetadata(columns, '_key') ? new KeyedSubjects(options) : new PlainSubjects(options);

    this.payloadColumns = columns.filter((column) => !metadataName(column));
    this.format = options.format ?? defaultFormat(this.payloadColumns);
    const codec = codecs[this.format];
    if (!codec) throw invalidOption('format', 'names no codec');
    this.codec = codec;
    if (this.payloadColumns.length > 0) codec.validate?.({ columns: this.payloadColumns, options });
  }
}
