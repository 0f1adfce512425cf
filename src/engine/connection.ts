import {
  ResultReturnType,
  type DuckDBConnection,
  type DuckDBResult,
  type DuckDBType,
  type JS,
} from '@duckdb/node-api';
import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import type { RowBatch } from '../types/row-batch.js';
import { batchOfChunk } from './batch-of-chunk.js';
import { engineError, isFatal } from './engine-error.js';

/** DuckDB forgets an interrupt that arrives between the phases of a query, so it is repeated. */
const INTERRUPT_INTERVAL_MS = 20;

/**
 * DuckDB ended a stream with an error, and its driver does not pass on which.
 * `Connection.drain` finds out by running the query again.
 */
export class BrokenStreamError extends SluiceError {
  constructor() {
    super(SqlState.dataException, 'the statement failed while its rows were being sent');
  }
}

/** One DuckDB connection, for one query at a time: starting another breaks a stream that is still open. */
export class Connection {
  /** `onFatal` hears of a failure after which the whole instance is of no more use. */
  constructor(
    private readonly duckdb: DuckDBConnection,
    private readonly onFatal?: (error: SluiceError) => void,
  ) {}

  /** Returns how many rows the last statement changed. */
  async run(sql: string, signal?: AbortSignal): Promise<number> {
    return (await this.guard(() => this.duckdb.run(sql), signal)).rowsChanged;
  }

  /** A small result, whole. */
  all(sql: string, signal?: AbortSignal): Promise<JS[][]> {
    return this.guard(async () => (await this.duckdb.run(sql)).getRowsJS(), signal);
  }

  /** Binds the query without running it. */
  describe(sql: string): Promise<{ name: string; type: DuckDBType }[]> {
    return this.guard(async () => {
      const statement = await this.duckdb.prepare(sql);
      try {
        return Array.from({ length: statement.columnCount }, (_, index) => ({
          name: statement.columnName(index),
          type: statement.columnType(index),
        }));
      } finally {
        statement.destroySync();
      }
    });
  }

  /** Computes rows only as fast as they are taken. Every column must be VARCHAR or raw. */
  async *stream(sql: string, signal?: AbortSignal): AsyncGenerator<RowBatch> {
    // The driver's own `stream` takes one more trip to a thread, to split the text into statements.
    const start = async (): Promise<DuckDBResult> => {
      const statement = await this.duckdb.prepare(sql);
      return statement.stream().finally(() => statement.destroySync());
    };
    yield* this.batches(await this.guard(start, signal), signal);
  }

  /** Computes all rows before it resolves, so the connection is free at once. Columns as for `stream`. */
  async materialize(sql: string, signal?: AbortSignal): Promise<AsyncGenerator<RowBatch>> {
    return this.batches(await this.guard(() => this.duckdb.run(sql), signal));
  }

  /** Computes every value of the query and keeps none. */
  async drain(sql: string, signal?: AbortSignal): Promise<void> {
    await this.run(`SELECT max(hash(COLUMNS(*))) FROM (${sql})`, signal);
  }

  close(): void {
    this.duckdb.closeSync();
  }

  private async *batches(result: DuckDBResult, signal?: AbortSignal): AsyncGenerator<RowBatch> {
    for (;;) {
      const chunk = await this.guard(() => result.fetchChunk(), signal);
      if (!chunk || chunk.rowCount === 0) break;
      yield batchOfChunk(chunk.chunk);
    }
    // A failed stream ends just as a complete one does. Only its return type tells them apart.
    if (result.returnType !== ResultReturnType.INVALID) return;
    signal?.throwIfAborted();
    throw new BrokenStreamError();
  }

  private async guard<Result>(work: () => Promise<Result>, signal?: AbortSignal): Promise<Result> {
    signal?.throwIfAborted();
    let timer: NodeJS.Timeout | undefined;
    const interrupt = (): void => {
      this.duckdb.interrupt();
      timer = setTimeout(interrupt, INTERRUPT_INTERVAL_MS);
    };
    signal?.addEventListener('abort', interrupt);
    try {
      return await work();
    } catch (thrown) {
      if (isFatal(thrown)) this.onFatal?.(engineError(thrown));
      signal?.throwIfAborted();
      throw engineError(thrown);
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', interrupt);
    }
  }
}
