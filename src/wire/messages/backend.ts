import { Writer } from 'pg-protocol/dist/buffer-writer.js';
import type { SluiceError } from '../../errors/sluice-error.js';
import type { Copy, Field, Session } from '../../session/contract.js';
import { codecOf } from '../values/codecs.js';
import { formatAt, type Formats } from './frontend.js';

/* The messages that a server sends, under the protocol's names for them. Rows are in data-rows.ts. */

const PROTOCOL_3_0 = 3 << 16;
const TRANSACTION_STATUS = { idle: 'I', open: 'T', failed: 'E' } as const;

export const parseComplete = message('1');
export const bindComplete = message('2');
export const closeComplete = message('3');
export const noData = message('n');
export const portalSuspended = message('s');
export const emptyQueryResponse = message('I');
export const copyDone = message('c');
export const authenticationOk = message('R', new Writer().addInt32(0));

export function authenticationSasl(mechanisms: readonly string[]): Buffer {
  const body = new Writer().addInt32(10);
  for (const mechanism of mechanisms) body.addCString(mechanism);
  return message('R', body.addCString(''));
}

export function authenticationSaslContinue(data: string): Buffer {
  return message('R', new Writer().addInt32(11).addString(data));
}

export function authenticationSaslFinal(data: string): Buffer {
  return message('R', new Writer().addInt32(12).addString(data));
}

export function negotiateProtocolVersion(unknownOptions: readonly string[]): Buffer {
  const body = new Writer().addInt32(PROTOCOL_3_0).addInt32(unknownOptions.length);
  for (const option of unknownOptions) body.addCString(option);
  return message('v', body);
}

export function backendKeyData(processId: number, secretKey: number): Buffer {
  return message('K', new Writer().addInt32(processId).addInt32(secretKey));
}

export function parameterStatus(name: string, value: string): Buffer {
  return message('S', new Writer().addCString(name).addCString(withoutNul(value)));
}

export function readyForQuery(status: Session['transactionStatus']): Buffer {
  return message('Z', new Writer().addString(TRANSACTION_STATUS[status]));
}

export function commandComplete(tag: string): Buffer {
  return message('C', new Writer().addCString(tag));
}

export function parameterDescription(typeOids: readonly number[]): Buffer {
  const body = new Writer().addInt16(typeOids.length);
  for (const oid of typeOids) body.addInt32(oid);
  return message('t', body);
}

export function rowDescription(fields: readonly Field[], formats: Formats): Buffer {
  const body = new Writer().addInt16(fields.length);
  fields.forEach((field, index) => {
    body.addCString(withoutNul(field.name)).addInt32(field.tableOid).addInt16(field.columnNumber);
    body
      .addInt32(field.typeOid)
      .addInt16(codecOf(field.typeOid).size ?? -1)
      .addInt32(field.typeModifier);
    body.addInt16(formatAt(formats, index) === 'binary' ? 1 : 0);
  });
  return message('T', body);
}

export function copyInResponse(copy: Copy): Buffer {
  return message('G', copyFormats(copy));
}

export function copyOutResponse(copy: Copy): Buffer {
  return message('H', copyFormats(copy));
}

export function copyData(data: Buffer): Buffer {
  return message('d', new Writer().add(data));
}

export function errorResponse(severity: 'ERROR' | 'FATAL', error: SluiceError): Buffer {
  return message('E', errorFields(severity, error));
}

export function noticeResponse(severity: 'NOTICE' | 'WARNING', notice: SluiceError): Buffer {
  return message('N', errorFields(severity, notice));
}

function errorFields(severity: string, { code, message, details }: SluiceError): Writer {
  const { detail, hint, position, routine } = details;
  const fields = {
    S: severity,
    V: severity,
    C: code,
    M: message,
    D: detail,
    H: hint,
    P: position,
    R: routine,
  };
  const body = new Writer();
  for (const [letter, value] of Object.entries(fields)) {
    if (value !== undefined) body.addCString(letter + withoutNul(String(value)));
  }
  return body.addCString('');
}

function copyFormats({ format, fields }: Copy): Writer {
  const code = format === 'binary' ? 1 : 0;
  const body = new Writer().add(Buffer.of(code)).addInt16(fields.length);
  fields.forEach(() => body.addInt16(code));
  return body;
}

/** Text that quotes a source may hold a NUL, which would end its field early. */
function withoutNul(text: string): string {
  return text.replaceAll('\0', '\\0');
}

function message(type: string, body: Writer = new Writer()): Buffer {
  return body.flush(type.charCodeAt(0));
}
