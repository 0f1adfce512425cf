import type { TextRow } from '../../types/row-batch.js';
import type { FaultProxy, Protocol } from '../proxy/fault-proxy.js';
import type { Place } from '../subject.js';

/** A further connection to Sluice, as the administrator. */
export interface Connection {
  /** As the subject's. An error has its SQLSTATE in `code`. */
  query(sql: string): Promise<readonly TextRow[]>;
  /** Closes the socket without a word, also while a statement runs. */
  drop(): void;
}

/** How to put faults between a connector and its source. */
export interface Network {
  readonly protocol: Protocol;
  /** The options to change, so that a table reaches the place through the proxy. */
  reroute(options: Place['options'], proxy: FaultProxy): Promise<Place['options']>;
  /** The options with which the connector soon gives up on a silent source, such as `{ timeout: '300ms' }`. */
  readonly impatience: Place['options'];
  connect(): Promise<Connection>;
  /** Sluice's `--data-dir`, in which the checks look at the spool. Nothing else may use that server meanwhile. */
  readonly dataDirectory: string;
  /** Tries each fault at every reply, once and lastingly, instead of at one that matters most. */
  readonly exhaustive?: boolean;
}
