import type { Copy } from '../../session/contract.js';
import { RAW_CHARACTERS } from '../../types/raw/raw-text.js';
import { asText, isRaw } from '../../types/row-batch.js';
import { textSize } from '../../types/text-column.js';
import { ByteWriter } from '../bytes/byte-writer.js';
import { COPY_DATA, type RowEncoder } from '../messages/data-rows.js';
import { TextCursor } from '../values/text-cursor.js';
import { CONTROL_ESCAPES, END_MARKER } from './text-syntax.js';

type ValueWriter = (text: TextCursor, out: ByteWriter) => void;

const MESSAGE_HEADER_SIZE = 5;
const BACKSLASH = '\\'.charCodeAt(0);
const NEWLINE = '\n'.charCodeAt(0);

/** Makes a CopyData of each row, in text or CSV format. */
export function lineEncoder(copy: Copy): RowEncoder {
  const delimiter = copy.delimiter.charCodeAt(0);
  const nullText = Buffer.from(copy.nullText);
  const plain = copy.format === 'csv' ? csvWriter(copy) : textWriter(copy);
  const quoted = quotedWriter(copy);
  const special = [copy.delimiter, ...(copy.format === 'csv' ? [copy.quote] : [])];
  const isRawSafe =
    !special.some((character) => RAW_CHARACTERS.includes(character)) &&
    (copy.format !== 'csv' || !mayBeRaw(copy.nullText));
  return (batch) => {
    const texts = batch.columns.map(asText);
    const separators = batch.rowCount * (MESSAGE_HEADER_SIZE + 1 + texts.length * (1 + nullText.length));
    const out = new ByteWriter(texts.reduce((size, column) => size + textSize(column), separators));
    const unquoted = batch.columns.map((column) => (isRawSafe && isRaw(column) ? writeVerbatim : plain));
    const columns = texts.map((column, index) => ({
      text: new TextCursor(column),
      write: copy.forceQuote.has(index) ? quoted : (unquoted[index] ?? plain),
      isFirst: index === 0,
    }));
    for (let row = 0; row < batch.rowCount; row++) {
      const mark = out.beginMessage(COPY_DATA);
      for (const { text, write, isFirst } of columns) {
        if (!isFirst) out.byte(delimiter);
        if (text.moveTo(row)) write(text, out);
        else out.bytes(nullText);
      }
      out.byte(NEWLINE);
      out.endMessage(mark);
    }
    return out.finish();
  };
}

function mayBeRaw(text: string): boolean {
  return text !== '' && [...text].every((character) => RAW_CHARACTERS.includes(character));
}

function writeVerbatim(text: TextCursor, out: ByteWriter): void {
  out.copy(text, text.start, text.end);
}

function textWriter({ delimiter }: Copy): ValueWriter {
  const escapes = byteTable([delimiter, '\\']);
  for (const [letter, control] of CONTROL_ESCAPES) escapes[control.charCodeAt(0)] = letter.charCodeAt(0);
  return (text, out) => writeEscaped(text, escapes, BACKSLASH, out);
}

function csvWriter(copy: Copy): ValueWriter {
  const special = byteTable([copy.delimiter, copy.quote, '\n', '\r']);
  const quoted = quotedWriter(copy);
  // Without quotes, these would be read back as something else than a value.
  const reserved = [copy.nullText, ...(copy.fields.length === 1 ? [END_MARKER] : [])];
  const reservedSizes = reserved.map((word) => Buffer.byteLength(word));
  return (text, out) => {
    const isReserved = reservedSizes.includes(text.end - text.start) && reserved.includes(text.toString());
    if (isReserved || findByte(text, text.start, special) < text.end) quoted(text, out);
    else writeVerbatim(text, out);
  };
}

function quotedWriter({ quote, escape }: Copy): ValueWriter {
  const escapes = byteTable([quote, escape]);
  return (text, out) => {
    out.byte(quote.charCodeAt(0));
    writeEscaped(text, escapes, escape.charCodeAt(0), out);
    out.byte(quote.charCodeAt(0));
  };
}

/** Writes each byte that is in `escapes` as `prefix` and its entry there. */
function writeEscaped(text: TextCursor, escapes: Uint8Array, prefix: number, out: ByteWriter): void {
  for (let from = text.start; from < text.end;) {
    const at = findByte(text, from, escapes);
    out.copy(text, from, at);
    if (at === text.end) return;
    out.byte(prefix);
    out.byte(escapes[text.view.getUint8(at)] ?? 0);
    from = at + 1;
  }
}

function findByte({ view, end }: TextCursor, from: number, table: Uint8Array): number {
  while (from < end && table[view.getUint8(from)] === 0) from++;
  return from;
}

/** Maps these characters to themselves, and all other bytes to 0. */
function byteTable(characters: readonly string[]): Uint8Array {
  const table = new Uint8Array(256);
  for (const character of characters) table[character.charCodeAt(0)] = character.charCodeAt(0);
  return table;
}
