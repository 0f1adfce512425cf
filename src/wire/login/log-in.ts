import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { SessionHost, Startup } from '../../session/contract.js';
import { overLimit } from '../../types/limits.js';
import type { Channel } from '../channel.js';
import { negotiateProtocolVersion } from '../messages/backend.js';
import { takeStartupPacket } from '../messages/frames.js';
import { decodeStartupPacket, type CancelRequest, type StartupMessage } from '../messages/startup-packet.js';
import { protocolViolation } from '../protocol-violation.js';
import { authenticate } from './authenticate.js';
import type { FailedLogins } from './failed-logins.js';
import { allowsPlaintext, type PlaintextRule } from './plaintext.js';
import type { TlsIdentity } from './tls-identity.js';

const PROTOCOL_OPTION_PREFIX = '_pq_.';

/** What a client has to get past. */
export interface Gate {
  readonly host: SessionHost;
  readonly tls: TlsIdentity | undefined;
  readonly plaintext: PlaintextRule;
  readonly failures: FailedLogins;
}

/** Takes a new connection as far as AuthenticationOk. Gives nothing if it came only to cancel a statement. */
export async function logIn(
  channel: Channel,
  address: string,
  { host, tls, plaintext, failures }: Gate,
): Promise<Startup | undefined> {
  const timeout = setTimeout(() => {
    channel.close(
      overLimit('canceling authentication due to timeout', 'loginTime', host.limits, SqlState.queryCanceled),
    );
  }, host.limits.loginTime);
  try {
    const { packet, isEncrypted } = await negotiateEncryption(channel, tls);
    if (packet.kind === 'CancelRequest') {
      host.cancel(packet.processId, packet.secretKey);
      return undefined;
    }
    const startup = acceptStartup(channel, packet);
    const { user } = startup;
    if (!isEncrypted && !allowsPlaintext(plaintext, address)) {
      throw new SluiceError(
        SqlState.invalidAuthorizationSpecification,
        `a connection from ${address} must use TLS`,
        {
          hint: 'Connect with sslmode=require.',
        },
      );
    }
    failures.admit(user, address);
    const channelBinding = isEncrypted ? tls?.channelBinding : undefined;
    const confirmation = await authenticate(channel, user, host.verifierOf(user), channelBinding);
    // Again, or many guesses at once would all be answered.
    failures.admit(user, address);
    if (!confirmation) {
      failures.add(user, address);
      throw new SluiceError(SqlState.invalidPassword, `password authentication failed for user "${user}"`);
    }
    channel.send(confirmation);
    return startup;
  } finally {
    clearTimeout(timeout);
  }
}

async function negotiateEncryption(
  channel: Channel,
  tls: TlsIdentity | undefined,
): Promise<{ packet: StartupMessage | CancelRequest; isEncrypted: boolean }> {
  const answered = new Set<string>();
  let isEncrypted = false;
  for (;;) {
    const packet = decodeStartupPacket(await channel.read(takeStartupPacket));
    if (packet.kind === 'StartupMessage' || packet.kind === 'CancelRequest') return { packet, isEncrypted };
    if (isEncrypted || answered.has(packet.kind)) throw protocolViolation(`unexpected ${packet.kind}`);
    // Whoever sent these bytes, they would later pass for part of the encrypted stream.
    if (channel.hasInput) throw protocolViolation(`received unencrypted data after ${packet.kind}`);
    answered.add(packet.kind);

    const context = packet.kind === 'SSLRequest' ? tls?.context : undefined;
    channel.send(Buffer.from(context ? 'S' : 'N'));
    channel.flush();
    if (context) channel.startTls(context);
    isEncrypted = context !== undefined;
  }
}

function acceptStartup(channel: Channel, { minorVersion, parameters }: StartupMessage): Startup {
  const options = [...parameters.keys()].filter((name) => name.startsWith(PROTOCOL_OPTION_PREFIX));
  if (minorVersion > 0 || options.length > 0) channel.send(negotiateProtocolVersion(options));

  const { user, database, ...settings } = Object.fromEntries(
    [...parameters].filter(([name]) => !options.includes(name)),
  );
  if (!user) {
    throw new SluiceError(
      SqlState.invalidAuthorizationSpecification,
      'no PostgreSQL user name specified in startup packet',
    );
  }
  return { user, database: database || user, settings };
}
