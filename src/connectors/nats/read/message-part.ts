import type { BadRow } from '../../../formats/opened-file.js';
import type { TextRow } from '../../../types/row-batch.js';
import type { Column } from '../../api/column.js';
import type { RowsChunk, RowsPart } from '../../api/part.js';
import type { Addressed, Message, Take } from '../client/message.js';
import type { NatsTable } from '../nats-table.js';
import { messageDecoder, type Decoded } from './message-decoder.js';

const CHUNK_SIZE = 2048;

export type MessageSource = (
  decode: Take<Decoded>,
) => AsyncIterable<readonly Decoded[]> | Iterable<readonly Decoded[]>;

/** A row for each message whose subject is wanted. */
export function messagePart(
  table: NatsTable,
  columns: readonly Column[],
  name: string,
  source: MessageSource,
  wantsSubject: (subject: string) => boolean,
): RowsPart {
  const { on_error, date_format } = table.options;
  const undeclared = columns.filter(({ name }) => !table.columns.some((own) => own.name === name));
  const layout = on_error === 'skip' ? [...table.columns, ...undeclared] : columns;
  return {
    kind: 'rows',
    name,
    layout,
    format: { on_error, date_format },
    readsIsoDates: true,
    async *read() {
      for await (const messages of source(messageDecoder(table, layout, wantsSubject)))
        yield chunkOf(messages, on_error === 'skip');
    },
  };
}

/** Messages that are in memory already, in shares that leave other statements their turn. */
export function inChunks(messages: readonly Message[]): MessageSource {
  return function* (decode) {
    for (let start = 0; start < messages.length; start += CHUNK_SIZE)
      yield messages.slice(start, start + CHUNK_SIZE).map(decode);
  };
}

export function originOf({ subject, sequence }: Addressed): string {
  return `subject "${subject}", sequence ${sequence}`;
}

function chunkOf(messages: readonly Decoded[], skipsBad: boolean): RowsChunk {
  const chunk = { rows: [] as TextRow[], origins: [] as string[], rejected: [] as BadRow[], bytes: 0 };
  for (const message of messages) {
    const { bytes, row, fault } = message;
    chunk.bytes += bytes;
    if (row) {
      chunk.rows.push(row);
      chunk.origins.push(originOf(message));
    } else if (fault) {
      if (!skipsBad) throw fault.error.within(originOf(message));
      chunk.rejected.push({ place: originOf(message), message: fault.error.message, text: fault.text });
    }
  }
  return chunk;
}
