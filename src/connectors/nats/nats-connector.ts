import type { TableConnector } from '../api/table-connector.js';
import { checkBroker } from './check-broker.js';
import { scanWindow, windowChanges } from './core/read-window.js';
import { Subscriber } from './core/subscriber.js';
import { divideStream, SEQUENCE } from './jetstream/divide-stream.js';
import { scanStream } from './jetstream/scan-stream.js';
import { streamChanges } from './jetstream/stream-changes.js';
import { isFilledIn } from './metadata.js';
import { natsOptions, type NatsOptions } from './nats-options.js';
import { NatsTable } from './nats-table.js';
import { BUILT_IN_CODECS } from './payloads/built-in-codecs.js';
import type { Codecs } from './payloads/codec.js';
import { describeTable } from './read/describe-table.js';
import { publishRows } from './write/publish-rows.js';

export interface NatsConnectorSetup {
  /** The word after `USING`, where the connector is to stand beside the built-in one. */
  readonly name?: string;
  /** Further choices for the option `format`, by names in lower case. */
  readonly codecs?: Codecs;
}

export function createNatsConnector(setup: NatsConnectorSetup = {}): TableConnector<NatsOptions> {
  const codecs = { ...BUILT_IN_CODECS, ...setup.codecs };
  return {
    kind: 'table',
    name: setup.name ?? 'nats',
    summary: 'Messages on NATS subjects, and in JetStream streams',
    options: natsOptions(Object.keys(codecs)),
    splitColumns: [SEQUENCE],
    validate: (table) => void new NatsTable(table, codecs),
    check: checkBroker,
    describe: (options, context) => describeTable(options, codecs, context),
    listen(table, files) {
      const { subjects, options } = new NatsTable(table, codecs);
      if (options.stream !== undefined || options.window_messages === 0) return undefined;
      return subjects.patterns && new Subscriber(subjects.patterns, options, files);
    },
    scan(table, request, context) {
      const scan = table.options.stream === undefined ? scanWindow : scanStream;
      return scan(new NatsTable(table, codecs), request, context);
    },
    changesSince(table, request, context) {
      const changes = table.options.stream === undefined ? windowChanges : streamChanges;
      return changes(new NatsTable(table, codecs), request, context);
    },
    // Each server has a window of its own on core NATS.
    divide: async (table, count, context) =>
      table.options.stream === undefined
        ? []
        : [await divideStream(new NatsTable(table, codecs), count, context)],
    takesConcurrentInserts: () => true,
    insert: (table, request, context) => publishRows(new NatsTable(table, codecs), request, context),
    isMetadata: isFilledIn,
  };
}

export const natsConnector: TableConnector = createNatsConnector();
