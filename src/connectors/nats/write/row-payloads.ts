import { SluiceError, unsupported } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { TextRow } from '../../../types/row-batch.js';
import type { Column } from '../../api/column.js';
import type { EncodedFile, RowSet } from '../../api/table-connector.js';
import type { NatsTable } from '../nats-table.js';
import type { RecordCodec } from '../payloads/codec.js';

const [LINE_END, QUOTE] = [0x0a, 0x22];
const NOTHING = new Uint8Array();

/** Some rows: the payload of each, and its values of the columns that were asked for. */
interface PayloadChunk {
  readonly payloads: readonly Uint8Array[];
  readonly values: readonly TextRow[];
}

/** Gives a reader of the rows, which may be called more than once. */
export async function rowPayloads(
  table: NatsTable,
  rows: RowSet,
  others: readonly Column[],
): Promise<() => AsyncIterable<PayloadChunk>> {
  const { codec, payloadColumns: columns, options } = table;
  const { records: format } = codec as Partial<RecordCodec>;
  if (format && columns.length > 0) {
    const { delimiter, date_format } = options;
    const file = await rows.encode(columns, {
      format,
      delimiter,
      date_format,
      header: false,
      skip_blank_rows: false,
    });
    return () => withValues(recordsOf(file, format === 'csv'), rows, others);
  }
  const encode = columns.length > 0 ? codec.encoder?.({ columns, options }) : () => NOTHING;
  if (!encode) throw unsupported(`publishing in the format "${table.format}"`);
  return async function* () {
    let number = 0;
    const payloadOf = (row: TextRow): Uint8Array => {
      number++;
      try {
        const payload = encode(row.slice(others.length));
        if (payload instanceof Uint8Array) return payload;
        throw new Error(`the codec "${table.format}" gave no bytes`);
      } catch (error) {
        throw SluiceError.from(error, SqlState.dataException).within(`row ${number}`);
      }
    };
    const all = [...others, ...columns];
    for await (const values of rows.rows(all.length > 0 ? all : table.columns))
      yield { payloads: values.map(payloadOf), values };
  };
}

async function* withValues(
  records: AsyncGenerator<Uint8Array[], void>,
  rows: RowSet,
  columns: readonly Column[],
): AsyncGenerator<PayloadChunk> {
  if (columns.length === 0) {
    for await (const payloads of records) yield { payloads, values: [] };
    return;
  }
  let waiting: Uint8Array[] = [];
  try {
    for await (const values of rows.rows(columns)) {
      while (waiting.length < values.length) {
        const { done, value } = await records.next();
        if (done) throw new Error('fewer payloads were encoded than there are rows');
        waiting = waiting.concat(value);
      }
      yield { payloads: waiting.splice(0, values.length), values };
    }
  } finally {
    await records.return();
  }
}

/** In CSV, a line end within quotes belongs to its record. */
async function* recordsOf(file: EncodedFile, hasQuotes: boolean): AsyncGenerator<Uint8Array[], void> {
  let rest = Buffer.alloc(0);
  for await (const chunk of file.open()) {
    const bytes = Buffer.concat([rest, chunk]);
    const records: Uint8Array[] = [];
    let [start, isQuoted] = [0, false];
    for (let at = 0; at < bytes.length; at++) {
      if (hasQuotes && bytes[at] === QUOTE) isQuoted = !isQuoted;
      if (bytes[at] !== LINE_END || isQuoted) continue;
      records.push(bytes.subarray(start, at));
      start = at + 1;
    }
    rest = bytes.subarray(start);
    yield records;
  }
}
