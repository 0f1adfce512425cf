import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { ByteReader } from '../bytes/byte-reader.js';
import { protocolViolation } from '../protocol-violation.js';
import type { Frame } from './frames.js';

export type Format = 'text' | 'binary';

/** No format means text for all values, one holds for all, and otherwise each value has its own. */
export type Formats = readonly Format[];

export interface Bind {
  readonly kind: 'Bind';
  readonly portal: string;
  readonly statement: string;
  readonly parameterFormats: Formats;
  readonly parameters: readonly (Buffer | null)[];
  readonly resultFormats: Formats;
}

type Target = 'statement' | 'portal';

/** What a client may send once it has logged in. */
export type FrontendMessage =
  | { readonly kind: 'Query'; readonly sql: string }
  | {
      readonly kind: 'Parse';
      readonly statement: string;
      readonly sql: string;
      readonly parameterTypes: readonly number[];
    }
  | Bind
  | { readonly kind: 'Describe' | 'Close'; readonly target: Target; readonly name: string }
  | { readonly kind: 'Execute'; readonly portal: string; readonly maxRows: number }
  | { readonly kind: 'CopyData' | 'FunctionCall'; readonly data: Buffer }
  | { readonly kind: 'CopyFail'; readonly reason: string }
  | { readonly kind: 'Flush' | 'Sync' | 'CopyDone' | 'Terminate' };

export function formatAt(formats: Formats, index: number): Format {
  return formats[formats.length === 1 ? 0 : index] ?? 'text';
}

export function decodeMessage({ type, body }: Frame): FrontendMessage {
  const reader = new ByteReader(body);
  const message = readMessage(type, reader);
  reader.expectEnd();
  return message;
}

function readMessage(type: string, reader: ByteReader): FrontendMessage {
  switch (type) {
    case 'Q':
      return { kind: 'Query', sql: reader.cstring() };
    case 'P':
      return {
        kind: 'Parse',
        statement: reader.cstring(),
        sql: reader.cstring(),
        parameterTypes: reader.list(() => reader.uint32()),
      };
    case 'B':
      return {
        kind: 'Bind',
        portal: reader.cstring(),
        statement: reader.cstring(),
        parameterFormats: reader.list(() => readFormat(reader)),
        parameters: reader.list(() => reader.value()),
        resultFormats: reader.list(() => readFormat(reader)),
      };
    case 'D':
      return { kind: 'Describe', target: readTarget(reader, 'DESCRIBE'), name: reader.cstring() };
    case 'C':
      return { kind: 'Close', target: readTarget(reader, 'CLOSE'), name: reader.cstring() };
    case 'E':
      return { kind: 'Execute', portal: reader.cstring(), maxRows: Math.max(0, reader.int32()) };
    case 'd':
      return { kind: 'CopyData', data: reader.bytes() };
    case 'F':
      return { kind: 'FunctionCall', data: reader.bytes() };
    case 'f':
      return { kind: 'CopyFail', reason: reader.cstring() };
    case 'H':
      return { kind: 'Flush' };
    case 'S':
      return { kind: 'Sync' };
    case 'c':
      return { kind: 'CopyDone' };
    case 'X':
      return { kind: 'Terminate' };
    default:
      throw protocolViolation(`invalid frontend message type ${type.charCodeAt(0)}`);
  }
}

function readFormat(reader: ByteReader): Format {
  const code = reader.int16();
  if (code === 0 || code === 1) return code === 0 ? 'text' : 'binary';
  throw new SluiceError(SqlState.invalidParameterValue, `unsupported format code: ${code}`);
}

function readTarget(reader: ByteReader, messageName: string): Target {
  const code = reader.byte();
  const letter = String.fromCharCode(code);
  if (letter === 'S' || letter === 'P') return letter === 'S' ? 'statement' : 'portal';
  throw protocolViolation(`invalid ${messageName} message subtype ${code}`);
}
