import { SYSTEM_SCHEMA } from '../catalog/built-in.js';
import type { Catalog } from '../catalog/catalog.js';
import type { ConnectorRegistry } from '../catalog/connector-registry.js';
import { quoteName } from '../duckdb-sql/quote.js';
import { SluiceError } from '../errors/sluice-error.js';
import type { TextRow } from '../types/row-batch.js';
import { answer } from './answers.js';
import { imageFolders } from './image-folders.js';
import { ReplicaPool } from './replica-pool.js';
import { Replica } from './replica.js';
import type { Visitor } from './visitor.js';
import type { Result, Visit } from './worker/messages.js';

/** A server that ends sooner, and is asked nothing about its catalog, never pays for PGlite. */
const WARM_UP_DELAY_MS = 10_000;

/** Answers queries of `pg_catalog` and `information_schema` from a real PostgreSQL that holds a copy of the catalog. */
export class Mirror {
  private readonly pool: ReplicaPool;
  private warmUp: NodeJS.Timeout | undefined;

  constructor(dataDirectory: string, connectors: ConnectorRegistry) {
    this.pool = new ReplicaPool(() => new Replica(imageFolders(dataDirectory), connectors));
  }

  /** Gets ready in the background. If that fails, the first query tries again and reports it. */
  warmSoon(catalog: () => Catalog): void {
    const job = {
      prepare: (replica: Replica) => replica.show(catalog()),
      run: () => Promise.resolve(),
      fail: () => undefined,
    };
    this.warmUp ??= setTimeout(() => this.pool.add(job), WARM_UP_DELAY_MS);
  }

  /** A parameter type of 0, or none, is inferred. */
  describe(visitor: Visitor, sql: string, parameterTypes: readonly number[]): Promise<Result> {
    return this.visit(visitor, { sql, parameterTypes });
  }

  run(visitor: Visitor, sql: string, parameterTypes: readonly number[], values: TextRow): Promise<Result> {
    return this.visit(visitor, { sql, parameterTypes, values });
  }

  close(): Promise<void> {
    clearTimeout(this.warmUp);
    return this.pool.close();
  }

  private async visit(visitor: Visitor, statement: Omit<Visit, 'kind' | 'prelude'>): Promise<Result> {
    const { signal, names } = visitor;
    signal.throwIfAborted();
    clearTimeout(this.warmUp);
    const request: Visit = { kind: 'visit', prelude: preludeOf(visitor), ...statement };
    const done = new AbortController();
    try {
      return await new Promise((resolve, reject) => {
        const fail = (error: unknown): void => reject(SluiceError.from(error));
        signal.addEventListener('abort', () => fail(signal.reason), { signal: done.signal });
        this.pool.add({
          signal,
          fail,
          prepare: (replica) => replica.show(names.catalog),
          run: async ({ thread, warnings }) => {
            if (statement.values) warnings.forEach((warning) => visitor.warn(warning));
            resolve(await thread.send(request, (question) => answer(question, visitor)));
          },
        });
      });
    } finally {
      done.abort();
    }
  }
}

function preludeOf({ names, facts }: Visitor): string {
  const { catalog, identity } = names;
  // The administrator's name is also that of the system schema, which is not the administrator's own.
  const hasOwnSchema = catalog.named('schema', facts.currentUser)?.oid !== SYSTEM_SCHEMA;
  const path = identity.searchPath.filter((name) => name !== '' && (name !== '$user' || hasOwnSchema));
  return [
    `SET LOCAL search_path TO ${path.map(quoteName).join(', ') || "''"}`,
    `SET LOCAL TimeZone TO ${quoteName(facts.setting('timezone') ?? 'UTC')}`,
    `SET LOCAL SESSION AUTHORIZATION ${quoteName(facts.sessionUser)}`,
    `SET LOCAL ROLE ${quoteName(facts.currentUser)}`,
  ].join('; ');
}
