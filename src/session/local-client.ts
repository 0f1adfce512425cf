import { unsupported, type SluiceError } from '../errors/sluice-error.js';
import type { Client, Field } from './contract.js';
import type { RowBatch } from '../types/row-batch.js';

/** Takes the results of statements that are run without a connection. */
export interface ResultSink {
  describe?(fields: readonly Field[]): void;
  rows?(batch: RowBatch): Promise<void> | void;
  complete?(tag: string): void;
  notice?(severity: 'NOTICE' | 'WARNING', notice: SluiceError): void;
}

export function localClient(sink: ResultSink): Client {
  const ignore = (): void => undefined;
  const refuseCopy = (): never => {
    throw unsupported('COPY without a connection', 'Register the file as a table, and use INSERT.');
  };
  return {
    describe: (fields) => sink.describe?.(fields),
    rows: async (batch) => sink.rows?.(batch),
    complete: (tag) => sink.complete?.(tag),
    notice: (severity, notice) => sink.notice?.(severity, notice),
    empty: ignore,
    suspended: ignore,
    terminate: ignore,
    copyIn: refuseCopy,
    copyOut: refuseCopy,
  };
}
