import type { SluiceError } from '../../errors/sluice-error.js';
import type { SessionState } from '../session-state.js';
import { useOf } from './source-use.js';

/** Classes of SQLSTATE that tell of a source or of the server, not of the statement. */
const OPERATORS_CONCERN = /^(08|53|58|HV|XX)/;

interface EndedQuery {
  /** It holds no secret. */
  readonly query: string;
  readonly rowCount: number;
  /** In milliseconds. */
  readonly elapsed: number;
  readonly failure?: SluiceError;
}

/** Enters the session's statement in `sluice.query_log`, the metrics and the log. */
export function recordQuery(session: SessionState, { query, rowCount, elapsed, failure }: EndedQuery): void {
  const { processId, login, statementStart: start, scans = [], services } = session;
  const milliseconds = Math.round(elapsed * 1000) / 1000;
  const sources = scans.map(useOf);
  const sqlState = failure?.code;
  const entry = {
    processId,
    role: login.oid,
    user: login.name,
    start,
    milliseconds,
    query,
    rowCount,
    sqlState,
    sources,
  };
  services.queryLog.add(entry);
  services.totals.add(entry);
  services.log(
    OPERATORS_CONCERN.test(sqlState ?? '') ? 'warn' : 'debug',
    failure ? 'statement failed' : 'statement',
    {
      ...{ pid: processId, role: login.name, query, milliseconds, rows: rowCount, sources },
      ...{ sqlstate: sqlState, message: failure?.message },
    },
  );
}
