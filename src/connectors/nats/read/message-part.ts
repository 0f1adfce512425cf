import { isUtf8 } from 'node:buffer';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { BadRow } from '../../../formats/opened-file.js';
import type { TextRow } from '../../../types/row-batch.js';
import type { Column } from '../../api/column.js';
import type { RowsChunk, RowsPart } from '../../api/part.js';
import { sizeOf, type Message } from '../client/message.js';
import type { NatsTable } from '../nats-table.js';
import { metadataReader } from './metadata-reader.js';

const MOST_SHOWN_BYTES = 1000;
const CHUNK_SIZE = 4096;

export type MessageSource = () => AsyncIterable<readonly Message[]> | Iterable<readonly Message[]>;

/** A row for each message whose subject is wanted. */
export function messagePart(
  table: NatsTable,
  columns: readonly Column[],
  name: string,
  source: MessageSource,
  wantsSubject: (subject: string) => boolean,
): RowsPart {
  const { on_error, date_format } = table.options;
  const layout = on_error === 'skip' ? table.columns : columns;
  return {
    kind: 'rows',
    name,
    layout,
    format: { on_error, date_format },
    readsIsoDates: true,
    async *read() {
      const rowOf = rowReader(table, layout);
      for await (const messages of source())
        yield chunkOf(messages, rowOf, wantsSubject, on_error === 'skip');
    },
  };
}

/** Messages that are in memory already, in shares that leave other statements their turn. */
export function inChunks(messages: readonly Message[]): MessageSource {
  return function* () {
    for (let start = 0; start < messages.length; start += CHUNK_SIZE)
      yield messages.slice(start, start + CHUNK_SIZE);
  };
}

export function originOf({ subject, sequence }: Message): string {
  return `subject "${subject}", sequence ${sequence}`;
}

function chunkOf(
  messages: readonly Message[],
  rowOf: (message: Message) => TextRow,
  wantsSubject: (subject: string) => boolean,
  skipsBad: boolean,
): RowsChunk {
  const chunk = { rows: [] as TextRow[], origins: [] as string[], rejected: [] as BadRow[], bytes: 0 };
  for (const message of messages) {
    chunk.bytes += sizeOf(message);
    if (!wantsSubject(message.subject)) continue;
    try {
      chunk.rows.push(rowOf(message));
      chunk.origins.push(originOf(message));
    } catch (thrown) {
      const error = SluiceError.from(thrown, SqlState.dataException);
      if (!skipsBad) throw error.within(originOf(message));
      chunk.rejected.push({ place: originOf(message), message: error.message, text: shown(message.payload) });
    }
  }
  return chunk;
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
