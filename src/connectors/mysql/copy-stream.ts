import { Readable } from 'node:stream';
import type { Connection, Query } from 'mysql2';
import { copyLine } from '../../formats/copy-line.js';
import type { Field } from '../sql/database.js';
import { textReader, type DriverValue } from './value-texts.js';

const CHUNK_LENGTH = 1 << 16;

/** A query's rows in the text format of COPY. The connection waits while the reader does. */
export function copyStream(connection: Connection, query: Query, fields: readonly Field[]): Readable {
  const readers = fields.map(textReader);
  const stream = new Readable({ highWaterMark: 1 << 20, read: () => connection.resume() });
  const fail = (error: unknown): void => void stream.destroy(error as Error);
  let lines = '';
  // The driver tells the connection, not the query, that the line is dead.
  connection.on('error', fail);
  stream.once('close', () => connection.off('error', fail));
  query.on('error', fail);
  query.on('result', (result) => {
    const row = result as unknown as readonly (DriverValue | null)[];
    try {
      lines += copyLine(readers.map((read, index) => (row[index] === null ? null : read(row[index] ?? ''))));
    } catch (error) {
      return fail(error);
    }
    if (lines.length < CHUNK_LENGTH) return;
    if (!stream.push(lines)) connection.pause();
    lines = '';
  });
  query.on('end', () => {
    stream.push(lines);
    stream.push(null);
  });
  return stream;
}
