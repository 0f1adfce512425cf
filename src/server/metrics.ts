import type { Services } from '../session/services.js';

type Samples = number | readonly [label: string, values: ReadonlyMap<string, number>];

/** In Prometheus's text format. Anyone who reaches the port may read them, so they name no table, role or statement. */
export function metricsOf({ sessions, totals, cache, streams, store, database }: Services): string {
  const states = [...sessions.values()].map((session) => session.activity().state);
  const statuses = store.latest.catalog.all('stream').map((stream) => streams.statusOf(stream));
  const { user, system } = process.cpuUsage();
  const metrics: [name: string, help: string, samples: Samples][] = [
    ['sluice_sessions', 'Open sessions', ['state', tally(['active', 'idle'], states)]],
    ['sluice_sessions_limit', 'The most sessions that clients may open', database.limits.connections],
    ['sluice_logins_refused_total', 'Logins that failed', totals.refusedLogins],
    ['sluice_statements_total', 'Statements, by the class of their SQLSTATE', ['class', totals.statements]],
    ['sluice_statement_seconds_total', 'Time spent in statements', totals.statementSeconds],
    ['sluice_rows_sent_total', 'Rows sent to clients', totals.rowsSent],
    ['sluice_source_bytes_total', 'Bytes that statements fetched', ['connector', totals.sourceBytes]],
    ['sluice_cache_bytes', 'Disk that the cache takes', sum(cache.contents().map(({ bytes }) => bytes))],
    [
      'sluice_streams',
      'Streams',
      [
        'state',
        tally(
          ['running', 'retrying'],
          statuses.map(({ state }) => state),
        ),
      ],
    ],
    ['sluice_stream_lag', 'The lag of all streams together', sum(statuses.map(({ lag = 0 }) => lag))],
    ['process_resident_memory_bytes', 'Resident memory', process.memoryUsage.rss()],
    ['process_cpu_seconds_total', 'Processor time', (user + system) / 1e6],
  ];
  return metrics.flatMap((metric) => linesOf(...metric).map((line) => `${line}\n`)).join('');
}

function linesOf(name: string, help: string, samples: Samples): string[] {
  const values =
    typeof samples === 'number'
      ? [`${name} ${samples}`]
      : [...samples[1]].map(([value, count]) => `${name}{${samples[0]}=${JSON.stringify(value)}} ${count}`);
  return [
    `# HELP ${name} ${help}`,
    `# TYPE ${name} ${name.endsWith('_total') ? 'counter' : 'gauge'}`,
    ...values,
  ];
}

/** The `usual` values are there even when none has them, so that an alert can be written for them. */
function tally(usual: readonly string[], values: readonly string[]): Map<string, number> {
  return new Map(
    [...usual, ...values].map((value) => [value, values.filter((each) => each === value).length]),
  );
}

function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
