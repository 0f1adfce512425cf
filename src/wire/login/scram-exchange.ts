import { createHash, createHmac, randomBytes, timingSafeEqual } from 'node:crypto';
import type { ScramVerifier } from '../../types/scram-verifier.js';
import { protocolViolation } from '../protocol-violation.js';

const PLAIN = 'SCRAM-SHA-256';
const BOUND = 'SCRAM-SHA-256-PLUS';
const KEY_SIZE = 32;

// The user named here is ignored, as in PostgreSQL: the startup message has already named one.
const CLIENT_FIRST = /^((n|y|p=[^,]*),,)(n=[^,]*,r=([\x21-\x2b\x2d-\x7e]+)(?:,.*)?)$/s;
const CLIENT_FINAL = /^(c=([^,]*),r=([^,]*)(?:,.*)?),p=([A-Za-z0-9+/]{43}=)$/s;

interface ScramChallenge {
  readonly serverFirst: string;
  /** The server's final message, or nothing if the client's proof is wrong. */
  verify(clientFinal: string): string | undefined;
}

/** The server's side of RFC 5802 and RFC 7677. */
export class ScramExchange {
  readonly mechanisms: readonly string[];

  constructor(
    private readonly verifier: ScramVerifier,
    private readonly channelBinding?: Buffer,
  ) {
    this.mechanisms = channelBinding ? [BOUND, PLAIN] : [PLAIN];
  }

  challenge(mechanism: string, clientFirst: string): ScramChallenge {
    if (!this.mechanisms.includes(mechanism)) {
      throw protocolViolation('client selected an invalid SASL authentication mechanism');
    }
    const [, header = '', flag = '', bare, clientNonce] = CLIENT_FIRST.exec(clientFirst) ?? [];
    if (bare === undefined) throw protocolViolation('malformed SCRAM message');
    const binding = Buffer.concat([Buffer.from(header), this.boundData(mechanism, flag)]).toString('base64');
    const nonce = clientNonce + randomBytes(18).toString('base64');
    const serverFirst = `r=${nonce},s=${this.verifier.salt.toString('base64')},i=${this.verifier.iterations}`;

    const verify = (clientFinal: string): string | undefined => {
      const [, withoutProof, theirBinding, theirNonce, proof] = CLIENT_FINAL.exec(clientFinal) ?? [];
      if (proof === undefined) throw protocolViolation('malformed SCRAM message');
      if (theirBinding !== binding) throw protocolViolation('SCRAM channel binding check failed');
      if (theirNonce !== nonce) throw protocolViolation('invalid SCRAM response', 'Nonce does not match.');
      return this.answer(`${bare},${serverFirst},${withoutProof}`, Buffer.from(proof, 'base64'));
    };
    return { serverFirst, verify };
  }

  /** The flag `y` says that the client could bind but saw no offer. If we made one, someone removed it on the way. */
  private boundData(mechanism: string, flag: string): Buffer {
    const offered = this.channelBinding;
    if (mechanism === BOUND && offered && flag === 'p=tls-server-end-point') return offered;
    if (mechanism === PLAIN && (flag === 'n' || (flag === 'y' && !offered))) return Buffer.alloc(0);
    throw protocolViolation('SCRAM channel binding negotiation error');
  }

  private answer(transcript: string, proof: Buffer): string | undefined {
    const { storedKey, serverKey } = this.verifier;
    const sign = (key: Buffer): Buffer => createHmac('sha256', key).update(transcript).digest();
    const clientKey = sign(storedKey).map((byte, index) => byte ^ proof.readUInt8(index));
    const claimed = createHash('sha256').update(clientKey).digest();
    const isRight = storedKey.length === KEY_SIZE && timingSafeEqual(claimed, storedKey);
    return isRight ? `v=${sign(serverKey).toString('base64')}` : undefined;
  }
}
