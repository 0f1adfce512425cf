import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { ByteReader } from '../bytes/byte-reader.js';

export interface StartupMessage {
  readonly kind: 'StartupMessage';
  readonly minorVersion: number;
  readonly parameters: ReadonlyMap<string, string>;
}

export interface CancelRequest {
  readonly kind: 'CancelRequest';
  readonly processId: number;
  readonly secretKey: number;
}

type StartupPacket = StartupMessage | CancelRequest | { readonly kind: 'SSLRequest' | 'GSSENCRequest' };

export function decodeStartupPacket(body: Buffer): StartupPacket {
  const reader = new ByteReader(body);
  const packet = readPacket(reader);
  reader.expectEnd();
  return packet;
}

function readPacket(reader: ByteReader): StartupPacket {
  const major = reader.uint16();
  const minor = reader.uint16();
  if (major === 3) return { kind: 'StartupMessage', minorVersion: minor, parameters: readParameters(reader) };
  // The requests pose as protocol versions that will never exist.
  switch (`${major}.${minor}`) {
    case '1234.5678':
      return { kind: 'CancelRequest', processId: reader.int32(), secretKey: reader.int32() };
    case '1234.5679':
      return { kind: 'SSLRequest' };
    case '1234.5680':
      return { kind: 'GSSENCRequest' };
    default:
      throw new SluiceError(
        SqlState.featureNotSupported,
        `unsupported frontend protocol ${major}.${minor}: server supports 3.0 to 3.0`,
      );
  }
}

function readParameters(reader: ByteReader): Map<string, string> {
  const parameters = new Map<string, string>();
  for (let name = reader.cstring(); name !== ''; name = reader.cstring()) {
    parameters.set(name, reader.cstring());
  }
  return parameters;
}
