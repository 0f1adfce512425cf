import type { StreamEvent } from '../stream-control.js';
import type { Definition } from './system-views.js';

export const STREAMS_VIEW: Definition = {
  comment: 'Your streams; an administrator sees all',
  columns: {
    name: 'text',
    state: 'text',
    lag: 'int8',
    rows: 'int8',
    last_error: 'text',
    last_error_at: 'timestamptz',
    last_warning: 'text',
    last_warning_at: 'timestamptz',
    pending_rows: 'int8',
    batches: 'int8',
    last_batch_at: 'timestamptz',
    checkpoint_bytes: 'int8',
    owner: 'text',
    source: 'text',
    sink: 'text',
    options: 'jsonb',
    query: 'text',
  },
  rows: ({ streams }, { catalog, access }) =>
    catalog
      .all('stream')
      .filter(({ owner }) => access.actsAs(owner))
      .map((stream) => {
        const status = streams.statusOf(stream);
        return [
          stream.name,
          status.state,
          status.lag,
          status.rows,
          ...cellsOf(status.lastError),
          ...cellsOf(status.lastWarning),
          status.pendingRows,
          status.batches,
          status.lastBatchTime,
          status.checkpointBytes,
          ...[stream.owner, stream.source, stream.sink].map((oid) => catalog.find(oid)?.name),
          JSON.stringify(stream.options),
          stream.query,
        ];
      }),
};

function cellsOf(event: StreamEvent | undefined): [string | undefined, Date | undefined] {
  return [event?.message, event && new Date(event.time)];
}
