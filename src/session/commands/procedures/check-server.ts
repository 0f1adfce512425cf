import { optionsOfServer } from '../../../catalog/sources/source-of.js';
import type { ConnectorContext } from '../../../connectors/api/context.js';
import { PoolKeeper } from '../../../connectors/api/pool-keeper.js';
import { unlessAborted } from '../../../connectors/api/unless-aborted.js';
import { SluiceError, unsupported } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { StatementWork } from '../../execution/statement-work.js';
import type { SessionState } from '../../session-state.js';
import { withAdvice } from './check-advice.js';
import type { Procedure } from './procedure.js';

const DEFAULT_SECONDS = '10';
const MOST_SECONDS = 3600;

/** Tries a server's address and the role's login, and changes nothing. */
export const checkServer: Procedure = {
  name: 'sluice.check_server',
  parameters: ['server'],
  optional: ['seconds'],
  async run([name = '', patience = DEFAULT_SECONDS], session) {
    const seconds = secondsOf(patience);
    const { names, services } = session;
    const server = names.object('server', name);
    names.access.require('usage', server);
    const subject = `server "${server.name}"`;
    try {
      const connector = services.connectors.get(server.connector);
      const check = connector.check?.bind(connector);
      if (!check)
        throw unsupported(
          `sluice.check_server through connector "${connector.name}"`,
          'Register a table on the server, and read from it.',
        );
      const options = optionsOfServer(server, names.identity.role, connector);
      const reached = await inTime(seconds, session, (context) => check(options, context));
      session.notice('NOTICE', new SluiceError(SqlState.successfulCompletion, `${subject}: ${reached}`));
    } catch (error) {
      session.signal.throwIfAborted();
      throw withAdvice(SluiceError.from(error, SqlState.fdwError)).within(subject);
    }
  },
};

function secondsOf(text: string): number {
  const seconds = Number(text);
  if (seconds > 0 && seconds <= MOST_SECONDS) return seconds;
  throw new SluiceError(
    SqlState.invalidParameterValue,
    `sluice.check_server waits for a number of seconds above 0, and at most ${MOST_SECONDS}`,
  );
}

/** A connector's own timeouts and retries suit long statements, and may add up to minutes. */
function inTime(
  seconds: number,
  { services, signal }: SessionState,
  check: (context: ConnectorContext) => Promise<string>,
): Promise<string> {
  return StatementWork.during(services, signal, (work) => {
    const silence = new Promise<never>((_, reject) => {
      const timer = setTimeout(() => reject(noAnswer(seconds)), seconds * 1000);
      work.onEnd(() => clearTimeout(timer));
    });
    return unlessAborted(Promise.race([check(withOwnPools(work)), silence]), work.signal);
  });
}

/** A connection that is open already would hide that its login no longer works. */
function withOwnPools(work: StatementWork): ConnectorContext {
  const pools = new PoolKeeper();
  work.onEnd(() => pools.close());
  return {
    signal: work.signal,
    localFiles: work.localFiles,
    frames: work.frames,
    onEnd: (release) => work.onEnd(release),
    pooled: (recipe) => pools.hold(recipe, work),
    listenerOf: () => undefined,
  };
}

function noAnswer(seconds: number): SluiceError {
  return new SluiceError(SqlState.connectionFailure, `no answer within ${seconds} s`, {
    hint: 'A firewall may drop the packets, or another kind of service may have the port. A second argument sets how many seconds to wait.',
  });
}
