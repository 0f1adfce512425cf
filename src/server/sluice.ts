import { join, resolve } from 'node:path';
import { ADMINISTRATOR, DATABASE_NAME } from '../catalog/built-in.js';
import { CatalogStore } from '../catalog/catalog-store.js';
import { ConnectorRegistry } from '../catalog/connector-registry.js';
import type { Role } from '../catalog/objects.js';
import { StoredForm } from '../catalog/secrets/stored-form.js';
import { PoolKeeper } from '../connectors/api/pool-keeper.js';
import { quoteText } from '../duckdb-sql/quote.js';
import { SlotCache } from '../engine/cache/slot-cache.js';
import { FileRoots } from '../engine/file-roots.js';
import { NativeFunctions } from '../engine/native-functions.js';
import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import { Mirror } from '../pg-catalog/mirror.js';
import { QueryLog } from '../session/activity/query-log.js';
import { RejectLog } from '../session/activity/reject-log.js';
import { SYSTEM_VIEWS } from '../session/activity/system-views.js';
import { Totals } from '../session/activity/totals.js';
import { Host } from '../session/host.js';
import type { InitRun } from '../session/init-run.js';
import { Leftovers } from '../session/leftovers.js';
import { localClient, type ResultSink } from '../session/local-client.js';
import { openDatabase } from '../session/open-database.js';
import type { Services } from '../session/services.js';
import { Streams } from '../streams/streams.js';
import { TableListeners } from '../session/table-listeners.js';
import { limitsWith, type Limits } from '../types/limits.js';
import type { Log } from '../types/log.js';
import { createVerifier } from '../types/scram-verifier.js';
import { WireServer, type WireOptions } from '../wire/wire-server.js';
import { assertConnector } from './assert-connector.js';
import { writeBackup } from './backups.js';
import { allConnectors, type Connector } from './connectors.js';
import { openDataDirectory } from './data-directory.js';
import { applyScripts, type InitScript } from './init-scripts.js';
import { dropOwnKey, openKeyring } from './key-files.js';
import { metricsOf } from './metrics.js';

const CACHE_SIZE = 4 * 2 ** 30;

export interface SluiceOptions {
  readonly dataDirectory: string;
  /** The folders that SQL may reach. Relative paths start at the first. */
  readonly fileRoots: readonly string[];
  /** In addition to the built-in ones. */
  readonly connectors?: readonly Connector[];
  /** The bytes of disk that slots may take between statements. By default 4 GB. */
  readonly cacheSize?: number;
  /** The bytes of memory that DuckDB may take before it spills to disk. By default 80% of the machine's. */
  readonly memoryLimit?: number;
  /** In place of the defaults. */
  readonly limits?: Partial<Limits>;
  readonly log?: Log;
  /** The first encrypts the secrets, and those under any other are encrypted anew. By default the key is in the data directory. */
  readonly keyFiles?: readonly string[];
  /** Drops the secrets that no key opens, where opening would fail. */
  readonly forgetSecrets?: boolean;
  /** Where `CALL sluice.backup` writes. By default `backups` in the data directory. */
  readonly backupDirectory?: string;
  /** Further files that SQL must not reach, even within a file root. */
  readonly hiddenPaths?: readonly string[];
  /** Clients may create, change and drop only temporary objects. `run` and `initialize` are not held to that. */
  readonly freezeCatalog?: boolean;
}

/** A running Sluice. It serves clients and runs streams once it is told to listen. */
export class Sluice {
  private readonly host: Host;
  private readonly listeners: WireServer[] = [];

  private constructor(
    private readonly services: Services & { readonly streams: Streams; readonly leftovers: Leftovers },
    private readonly dataDirectory: string,
    freezeCatalog: boolean,
  ) {
    this.host = new Host(services, freezeCatalog);
  }

  static async open(options: SluiceOptions): Promise<Sluice> {
    const { dataDirectory, fileRoots, cacheSize = CACHE_SIZE, memoryLimit } = options;
    const { keyFiles = [], backupDirectory = join(dataDirectory, 'backups'), hiddenPaths = [] } = options;
    const connectors = allConnectors((options.connectors ?? []).map(assertConnector));
    const { databaseFile: file, keyFile, scratchDirectory } = await openDataDirectory(dataDirectory);
    const localFiles = await FileRoots.open(fileRoots, dataDirectory, [
      backupDirectory,
      ...keyFiles,
      ...hiddenPaths,
    ]);
    const database = await openDatabase({
      file,
      scratchDirectory,
      memoryLimit,
      limits: limitsWith(options.limits),
      readableDirectories: localFiles.directories,
    }).catch((thrown: unknown) => {
      if (SluiceError.from(thrown).code !== SqlState.objectInUse) throw thrown;
      throw new SluiceError(
        SqlState.objectInUse,
        `the data directory ${dataDirectory} is in use by another process`,
      );
    });
    const registry = new ConnectorRegistry(connectors);
    let store: CatalogStore;
    try {
      const form = new StoredForm(await openKeyring(keyFiles, keyFile), registry, options.forgetSecrets);
      store = await CatalogStore.open(database, SYSTEM_VIEWS, form);
      await dropOwnKey(keyFiles, keyFile);
    } catch (error) {
      await database.close();
      throw error;
    }
    const backUp = async (name: string, signal: AbortSignal): Promise<string> => {
      await writeBackup(database, dataDirectory, join(backupDirectory, name), signal);
      return resolve(backupDirectory, name);
    };
    const services = {
      database,
      cache: new SlotCache(database, cacheSize),
      localFiles,
      functions: await NativeFunctions.load(database),
      store,
      connectors: registry,
      pools: new PoolKeeper(),
      tableListeners: new TableListeners(store, registry, localFiles),
      mirror: new Mirror(dataDirectory, registry),
      log: options.log ?? (() => undefined),
      leftovers: await Leftovers.open(join(dataDirectory, 'uploads')),
      totals: new Totals(),
      queryLog: new QueryLog(),
      rejectLog: new RejectLog(),
      streams: await Streams.open(database),
      sessions: new Map(),
      backUp,
    };
    return new Sluice(services, dataDirectory, options.freezeCatalog === true);
  }

  /** Whether the administrator can log in. */
  get hasPassword(): boolean {
    return this.administrator.verifier !== undefined;
  }

  /** Sets the administrator's. */
  setPassword(password: string): Promise<void> {
    return this.run(`ALTER ROLE CURRENT_USER PASSWORD ${quoteText(createVerifier(password))}`);
  }

  /** Runs statements as the administrator, in a session of their own. Unless they say otherwise, they are one transaction. */
  run(sql: string, sink: ResultSink = {}, signal?: AbortSignal): Promise<void> {
    return this.runOwn(sql, sink, signal);
  }

  /** Applies scripts as `--init` does its files: each is one transaction, and they may be applied again at the next start. */
  initialize(scripts: readonly InitScript[], signal?: AbortSignal): Promise<void> {
    return applyScripts(scripts, (sql, sink, init) => this.runOwn(sql, sink, signal, init));
  }

  /** Gives the port. */
  async listen(options: WireOptions): Promise<number> {
    await this.services.tableListeners.serve();
    const listener = await WireServer.listen(this.host, options);
    this.listeners.push(listener);
    this.services.mirror.warmSoon(() => this.services.store.latest.catalog);
    this.services.leftovers.removeSoon(this.services);
    await this.services.streams.start(this.services);
    return listener.port;
  }

  /** Fires if the engine fails for good. Close the server then, and open it again: nothing that was committed is lost. */
  get failure(): AbortSignal {
    return this.services.database.failure;
  }

  /** Writes all that is committed to a new folder, while clients go on. */
  backUp(folder: string): Promise<void> {
    return writeBackup(this.services.database, this.dataDirectory, resolve(folder));
  }

  /** In Prometheus's text format. */
  metrics(): string {
    return metricsOf(this.services);
  }

  /** Gives transactions `drainTime` milliseconds to end. Then it drops their clients, and rolls them back. */
  async close({ drainTime = 0 } = {}): Promise<void> {
    await Promise.all(this.listeners.map((listener) => listener.close(drainTime)));
    await this.services.streams.close();
    await this.services.leftovers.close();
    await this.services.tableListeners.close();
    await this.services.pools.close();
    await this.services.mirror.close();
    await this.services.cache.close();
    await this.services.database.close();
  }

  private async runOwn(sql: string, sink: ResultSink, signal?: AbortSignal, init?: InitRun): Promise<void> {
    // What the administrator has set for its logins must not keep the server from starting.
    const settings = { default_transaction_read_only: 'off', statement_timeout: '0' };
    const session = await this.host.openOwn(
      { user: this.administrator.name, database: DATABASE_NAME, settings },
      localClient(sink),
      init,
    );
    const cancel = (): void => this.host.cancel(session.processId, session.secretKey);
    signal?.addEventListener('abort', cancel);
    try {
      signal?.throwIfAborted();
      await session.query(sql);
      if (session.transactionStatus !== 'idle') {
        throw new SluiceError(
          SqlState.activeSqlTransaction,
          'the statements left a transaction open, which was rolled back',
        );
      }
    } finally {
      signal?.removeEventListener('abort', cancel);
      await session.close();
    }
  }

  private get administrator(): Role {
    return this.services.store.latest.catalog.get('role', ADMINISTRATOR);
  }
}
