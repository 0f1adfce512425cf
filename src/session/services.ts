import type { CatalogStore } from '../catalog/catalog-store.js';
import type { ConnectorRegistry } from '../catalog/connector-registry.js';
import type { LeftoverNotes, LocalFiles } from '../connectors/api/context.js';
import type { PoolKeeper } from '../connectors/api/pool-keeper.js';
import type { SlotCache } from '../engine/cache/slot-cache.js';
import type { Database } from '../engine/database.js';
import type { NativeFunctions } from '../engine/native-functions.js';
import type { Mirror } from '../pg-catalog/mirror.js';
import type { Log } from '../types/log.js';
import type { Activity } from './activity/activity.js';
import type { QueryLog } from './activity/query-log.js';
import type { RejectLog } from './activity/reject-log.js';
import type { Totals } from './activity/totals.js';
import type { StreamControl } from './stream-control.js';
import type { TableListeners } from './table-listeners.js';

/** What all sessions share. */
export interface Services {
  readonly database: Database;
  readonly cache: SlotCache;
  readonly functions: NativeFunctions;
  readonly store: CatalogStore;
  readonly connectors: ConnectorRegistry;
  readonly pools: PoolKeeper;
  readonly tableListeners: TableListeners;
  readonly mirror: Mirror;
  readonly localFiles: LocalFiles;
  readonly leftovers: LeftoverNotes;
  readonly log: Log;
  readonly totals: Totals;
  readonly queryLog: QueryLog;
  readonly rejectLog: RejectLog;
  readonly streams: StreamControl;
  /** By process id. */
  readonly sessions: Map<number, LiveSession>;
  /** Makes a backup of this name, and gives its path. */
  backUp(name: string, signal: AbortSignal): Promise<string>;
}

/** A session as the others see it. */
export interface LiveSession {
  readonly secretKey: number;
  activity(): Activity;
  /** Fails the statement that is running, if one is. */
  cancel(): void;
  terminate(): void;
}
