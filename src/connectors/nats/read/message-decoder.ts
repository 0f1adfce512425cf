import { isUtf8 } from 'node:buffer';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { TextRow } from '../../../types/row-batch.js';
import type { Column } from '../../api/column.js';
import { sizeOf, type Addressed, type Message, type Take } from '../client/message.js';
import type { NatsTable } from '../nats-table.js';
import { metadataReader } from './metadata-reader.js';

const MOST_SHOWN_BYTES = 1000;

/** A message with its row or its fault, or with neither if its subject is not wanted. */
export interface Decoded extends Addressed {
  readonly bytes: number;
  readonly row?: TextRow;
  readonly fault?: { readonly error: SluiceError; readonly text: string };
}

export function messageDecoder(
  table: NatsTable,
  columns: readonly Column[],
  wantsSubject: (subject: string) => boolean,
): Take<Decoded> {
  const rowOf = rowReader(table, columns);
  return (message) => {
    const { subject, sequence } = message;
    const bytes = sizeOf(message);
    try {
      return { subject, sequence, bytes, row: wantsSubject(subject) ? rowOf(message) : undefined };
    } catch (thrown) {
      const fault = { error: SluiceError.from(thrown, SqlState.dataException), text: shown(message.payload) };
      return { subject, sequence, bytes, fault };
    }
  };
}

function rowReader(table: NatsTable, columns: readonly Column[]): (message: Message) => TextRow {
  const { payloadColumns, codec, options, format } = table;
  const wanted = payloadColumns.filter(({ name }) => columns.some((column) => column.name === name));
  const decode =
    payloadColumns.length > 0 ? codec.decoder({ columns: payloadColumns, options }, wanted) : () => [];
  const readers = columns.map((column): ((message: Message, values: TextRow) => string | null) => {
    const index = payloadColumns.findIndex(({ name }) => name === column.name);
    return metadataReader(column, table.subjects) ?? ((_, values) => values[index] ?? null);
  });
  return (message) => {
    const values = decode(message.payload);
    if (values.length !== payloadColumns.length)
      throw new Error(
        `the codec "${format}" gave ${values.length} values for ${payloadColumns.length} columns`,
      );
    return readers.map((read) => read(message, values));
  };
}

function shown(payload: Buffer): string {
  const isText = isUtf8(payload) && !payload.includes(0);
  return `${isText ? '' : '\\x'}${payload.toString(isText ? 'utf8' : 'hex', 0, MOST_SHOWN_BYTES)}`;
}
