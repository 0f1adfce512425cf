import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { SessionHost, Startup } from '../../session/contract.js';
import type { Channel } from '../channel.js';
import { negotiateProtocolVersion } from '../messages/backend.js';
import { takeStartupPacket } from '../messages/frames.js';
import { decodeStartupPacket, type CancelRequest, type StartupMessage } from '../messages/startup-packet.js';
import { protocolViolation } from '../protocol-violation.js';
import { authenticate } from './authenticate.js';
import type { TlsIdentity } from './tls-identity.js';

const LOGIN_TIMEOUT_MS = 60_000;
const PROTOCOL_OPTION_PREFIX = '_pq_.';

/** Takes a new connection as far as AuthenticationOk. Gives nothing if it came only to cancel a statement. */
export async function logIn(
  channel: Channel,
  host: SessionHost,
  tls: TlsIdentity | undefined,
): Promise<Startup | undefined> {
  const timeout = setTimeout(() => {
    channel.close(new SluiceError(SqlState.queryCanceled, 'canceling authentication due to timeout'));
  }, LOGIN_TIMEOUT_MS);
  try {
    const { packet, isEncrypted } = await negotiateEncryption(channel, tls);
    if (packet.kind === 'CancelRequest') {
      host.cancel(packet.processId, packet.secretKey);
      return undefined;
    }
    const startup = acceptStartup(channel, packet);
    const channelBinding = isEncrypted ? tls?.channelBinding : undefined;
    await authenticate(channel, startup.user, host.verifierOf(startup.user), channelBinding);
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
