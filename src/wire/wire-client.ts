import { unsupported, type SluiceError } from '../errors/sluice-error.js';
import type { Client, Field } from '../session/contract.js';
import type { RowBatch, TextRow } from '../types/row-batch.js';
import type { Channel } from './channel.js';
import * as backend from './messages/backend.js';
import type { Formats } from './messages/frontend.js';
import { textDataRows } from './messages/text-data-rows.js';

/** Turns a session's output into messages. */
export class WireClient implements Client {
  private encodeRows = textDataRows;

  constructor(private readonly channel: Channel) {}

  /** Says how to encode the rows that come next. */
  expectRows(fields: readonly Field[], formats: Formats): void {
    if (fields.length > 0 && formats.includes('binary')) throw unsupported('binary format');
  }

  describe(fields: readonly Field[], binary: boolean): void {
    const formats: Formats = binary ? ['binary'] : [];
    this.expectRows(fields, formats);
    this.channel.send(backend.rowDescription(fields, formats));
  }

  async rows(batch: RowBatch): Promise<void> {
    this.channel.send(this.encodeRows(batch));
    await this.channel.drained();
  }

  complete(tag: string): void {
    this.channel.send(backend.commandComplete(tag));
  }

  empty(): void {
    this.channel.send(backend.emptyQueryResponse);
  }

  suspended(): void {
    this.channel.send(backend.portalSuspended);
  }

  notice(severity: 'NOTICE' | 'WARNING', notice: SluiceError): void {
    this.channel.send(backend.noticeResponse(severity, notice));
    this.channel.flush();
  }

  copyOut(): Promise<void> {
    throw unsupported('COPY');
  }

  copyIn(): AsyncIterable<readonly TextRow[]> {
    throw unsupported('COPY');
  }

  terminate(reason: SluiceError): void {
    this.channel.close(reason);
  }
}
