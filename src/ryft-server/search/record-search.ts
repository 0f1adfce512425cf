import { type Query, termsOf } from '../query/query.js';
import type { Readings } from '../readings.js';
import type { RecordSyntax } from '../records/record-syntax.js';
import { syntaxOf } from '../records/syntax-of.js';
import { recordTest } from './record-test.js';
import { BLOCK_BYTES, LONGEST_HIT, NO_DISTANCE, type Search, type Source } from './source.js';

const BYTE_ORDER_MARK = '\xef\xbb\xbf';
/** Starts with the mark of a wide encoding, or with ASCII in 16-bit units. */
const WIDE_TEXT = /^(?:\xff\xfe|(?:\0\0)?\xfe\xff|\0?(?:[ -~]\0){3})/;

/** Hits carry no distance: by the vendor's manual, the engine reports one only for raw text. */
export function recordSearch(query: Query, readings: Readings): Search {
  const test = recordTest(query, readings);
  const terms = termsOf(query);

  return function* (source) {
    const sample = source.read(0, BLOCK_BYTES);
    if (WIDE_TEXT.test(sample))
      throw new Error('records in UTF-16 or UTF-32 cannot be searched: save the file as UTF-8');
    const start = sample.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK.length : 0;
    const syntax = source.syntax ?? syntaxOf(sample.slice(start), terms, readings);
    let isHeader = syntax.kind === 'csv' && readings.skipsCsvHeader && source.syntax === undefined;
    for (const { offset, data } of recordsOf(source, syntax, start)) {
      const matches = isHeader ? 0 : test(data, syntax);
      isHeader = false;
      const hits = readings.oneHitPerRecord ? Math.min(matches, 1) : matches;
      for (let hit = 0; hit < hits; hit++) yield { offset, data, distance: NO_DISTANCE, syntax };
    }
  };
}

/** What is left open at the end of the file counts as a record too, so that the client hears of it. */
function* recordsOf(
  source: Source,
  syntax: RecordSyntax,
  start: number,
): Iterable<{ offset: number; data: string }> {
  let length = BLOCK_BYTES;
  for (let base = start; base < source.size;) {
    const text = source.read(base, length);
    const isLast = base + length >= source.size;
    let span = syntax.nextRecord(text, 0);
    while (span !== undefined && (span.end !== undefined || isLast)) {
      const end = span.end ?? text.length;
      yield { offset: base + span.start, data: text.slice(span.start, end) };
      span = syntax.nextRecord(text, end);
    }
    if (span?.start === 0 && length >= LONGEST_HIT) {
      throw new Error(`the record at offset ${base} is longer than ${LONGEST_HIT} bytes`);
    }
    length = span?.start === 0 ? length * 4 : BLOCK_BYTES;
    base += span?.start ?? text.length;
  }
}
