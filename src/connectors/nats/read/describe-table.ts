import { Readable } from 'node:stream';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { ConnectorContext } from '../../api/context.js';
import type { BytesPart } from '../../api/part.js';
import type { Description } from '../../api/table-connector.js';
import type { Message } from '../client/message.js';
import { INFERRED_METADATA } from '../metadata.js';
import type { NatsOptions } from '../nats-options.js';
import type { Codecs } from '../payloads/codec.js';
import { splitRecord } from '../payloads/csv-codec.js';
import { parseObject } from '../payloads/json-codec.js';
import { payloadText } from '../payloads/payload-text.js';
import { PAYLOAD } from '../payloads/whole-codecs.js';
import { originOf } from './message-part.js';
import { sampleMessages } from './sample-messages.js';

/** Without `format`, payloads are taken for JSON if they are objects, and else for one text or for bytes. */
export async function describeTable(
  options: NatsOptions,
  codecs: Codecs,
  context: ConnectorContext,
): Promise<Description> {
  const { format } = options;
  if (format !== undefined && format !== 'json' && format !== 'csv') {
    const columns = codecs[format]?.columns;
    if (!columns) throw noColumns(`format "${format}" does not tell the columns`);
    return { columns: [...columns, ...INFERRED_METADATA] };
  }
  const messages = await sampleMessages(options, context);
  const lineOf = format === 'csv' ? csvLine(options.delimiter) : jsonLine;
  const lines = messages.flatMap((message) => {
    try {
      return lineOf(message);
    } catch (error) {
      if (format === undefined || options.on_error === 'skip') return [];
      throw SluiceError.from(error).within(originOf(message));
    }
  });
  if (format === undefined && 2 * lines.length <= messages.length) return { columns: wholePayload(messages) };
  if (lines.length === 0) throw noColumns('there are no messages to infer the columns from');
  // Without a format, a lone column of that name stands for the whole payload.
  if (
    format === undefined &&
    lines.every((line) => Object.keys(parseObject(line)).join().toLowerCase() === PAYLOAD)
  )
    throw noColumns(`the payloads are objects with the one key "${PAYLOAD}", which needs format 'json'`);
  return { sample: [samplePart(lines, options)], columns: INFERRED_METADATA };
}

function jsonLine({ payload }: Message): string {
  const text = payloadText(payload);
  parseObject(text);
  return text.replace(/[\r\n]/g, ' ');
}

function csvLine(delimiter: string): (message: Message) => string {
  let width: number | undefined;
  return ({ payload }) => {
    const fields = splitRecord(payloadText(payload), delimiter);
    if (fields.length !== (width ??= fields.length))
      throw new SluiceError(
        SqlState.badCopyFileFormat,
        `the payload has ${fields.length} fields, not ${width}`,
      );
    return fields.map((field) => (field === null ? '' : `"${field.replaceAll('"', '""')}"`)).join(',');
  };
}

function wholePayload(messages: readonly Message[]): Description['columns'] {
  try {
    for (const { payload } of messages) payloadText(payload);
    return [{ name: PAYLOAD, type: { kind: 'text' } }, ...INFERRED_METADATA];
  } catch {
    return [{ name: PAYLOAD, type: { kind: 'bytea' } }, ...INFERRED_METADATA];
  }
}

function samplePart(lines: readonly string[], { format, date_format }: NatsOptions): BytesPart {
  return {
    kind: 'bytes',
    name: 'the sample of messages',
    format: {
      format: format === 'csv' ? 'csv' : 'json',
      header: false,
      delimiter: ',',
      encoding: 'utf-8',
      date_format,
    },
    // Inference leaves out the fields that have these names.
    constants: Object.fromEntries(
      [...INFERRED_METADATA.map(({ name }) => name), '_key', '_headers'].map((name) => [name, null]),
    ),
    open: () => Readable.from([Buffer.from(`${lines.join('\n')}\n`)]),
  };
}

function noColumns(message: string): SluiceError {
  return new SluiceError(SqlState.invalidTableDefinition, message, { hint: 'List the columns.' });
}
