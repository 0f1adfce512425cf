import { createHash, X509Certificate } from 'node:crypto';
import { createSecureContext, type SecureContext } from 'node:tls';

export interface TlsIdentity {
  readonly context: SecureContext;
  /** The `tls-server-end-point` channel binding of RFC 5929. Absent if the certificate's signature names no hash. */
  readonly channelBinding?: Buffer;
}

/** The hash for each RSA and ECDSA signature algorithm, by the DER of its object id. SHA-256 stands in for SHA-1. */
const HASHES: Readonly<Record<string, string>> = {
  '2a864886f70d010105': 'sha256',
  '2a864886f70d01010b': 'sha256',
  '2a864886f70d01010c': 'sha384',
  '2a864886f70d01010d': 'sha512',
  '2a8648ce3d0401': 'sha256',
  '2a8648ce3d040302': 'sha256',
  '2a8648ce3d040303': 'sha384',
  '2a8648ce3d040304': 'sha512',
};

export function tlsIdentity(files: { readonly cert: Buffer; readonly key: Buffer }): TlsIdentity {
  const context = createSecureContext(files);
  const { raw } = new X509Certificate(files.cert);
  const hash = HASHES[signatureAlgorithm(raw)];
  return { context, channelBinding: hash === undefined ? undefined : createHash(hash).update(raw).digest() };
}

/** A certificate is a sequence of its signed part and then the algorithm, whose first member is its object id. */
function signatureAlgorithm(certificate: Buffer): string {
  const afterSignedPart = splitElement(splitElement(certificate).content).rest;
  return splitElement(splitElement(afterSignedPart).content).content.toString('hex');
}

function splitElement(der: Buffer): { content: Buffer; rest: Buffer } {
  const first = der.readUInt8(1);
  const start = first < 0x80 ? 2 : 2 + (first & 0x7f);
  const end = start + (first < 0x80 ? first : der.readUIntBE(2, start - 2));
  return { content: der.subarray(start, end), rest: der.subarray(end) };
}
