import { createHmac, randomBytes } from 'node:crypto';
import { ITERATIONS, parseVerifier, type ScramVerifier } from '../../types/scram-verifier.js';
import { ByteReader } from '../bytes/byte-reader.js';
import type { Channel } from '../channel.js';
import * as backend from '../messages/backend.js';
import { takeLoginFrame } from '../messages/frames.js';
import { protocolViolation } from '../protocol-violation.js';
import { ScramExchange } from './scram-exchange.js';

const DECOY_SECRET = randomBytes(32);

/** Gives the messages that confirm the login, if the client proves that it knows the user's password. */
export async function authenticate(
  channel: Channel,
  user: string,
  verifier: string | undefined,
  channelBinding: Buffer | undefined,
): Promise<Buffer | undefined> {
  const ask = async (request: Buffer): Promise<ByteReader> => {
    channel.send(request);
    channel.flush();
    const { type, body } = await channel.read(takeLoginFrame);
    if (type !== 'p') throw protocolViolation('expected SASL response');
    return new ByteReader(body);
  };
  const decoy = decoyVerifier(user);
  const exchange = new ScramExchange(parseVerifier(verifier ?? '') ?? decoy, channelBinding);

  const initial = await ask(backend.authenticationSasl(exchange.mechanisms));
  const mechanism = initial.cstring();
  const offered = initial.value();
  initial.expectEnd();
  const first = offered ? new ByteReader(offered) : await ask(backend.authenticationSaslContinue(''));
  const challenge = exchange.challenge(mechanism, first.text());

  const final = await ask(backend.authenticationSaslContinue(challenge.serverFirst));
  const serverFinal = challenge.verify(final.text());
  if (serverFinal === undefined) return undefined;
  return Buffer.concat([backend.authenticationSaslFinal(serverFinal), backend.authenticationOk]);
}

/** No password fits it, and its salt is the same at each try, so an unknown user looks like any other. */
function decoyVerifier(user: string): ScramVerifier {
  const salt = createHmac('sha256', DECOY_SECRET).update(user).digest().subarray(0, 16);
  return { iterations: ITERATIONS, salt, storedKey: randomBytes(32), serverKey: randomBytes(32) };
}
