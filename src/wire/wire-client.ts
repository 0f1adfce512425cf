import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import type { Client, Copy, Field } from '../session/contract.js';
import type { Limits } from '../types/limits.js';
import type { RowBatch, TextRow } from '../types/row-batch.js';
import type { Channel } from './channel.js';
import { copyInRows } from './copy/copy-in.js';
import { copyOutMessages } from './copy/copy-out.js';
import * as backend from './messages/backend.js';
import { rowEncoder } from './messages/data-rows.js';
import { takeCommandFrame, type Frame } from './messages/frames.js';
import { decodeMessage, type Formats } from './messages/frontend.js';
import { protocolViolation } from './protocol-violation.js';

/** Turns a session's output into messages. */
export class WireClient implements Client {
  private encodeRows = rowEncoder([], []);

  constructor(
    private readonly channel: Channel,
    private readonly limits: Limits,
  ) {}

  nextFrame(signal?: AbortSignal): Promise<Frame> {
    return this.channel.read((input) => takeCommandFrame(input, this.limits), signal);
  }

  /** Says how to encode the rows that come next. */
  expectRows(fields: readonly Field[], formats: Formats): void {
    this.encodeRows = rowEncoder(fields, formats);
  }

  describe(fields: readonly Field[], binary: boolean): void {
    const formats: Formats = binary ? ['binary'] : [];
    this.expectRows(fields, formats);
    this.channel.send(backend.rowDescription(fields, formats));
  }

  async rows(batch: RowBatch, signal?: AbortSignal): Promise<void> {
    this.channel.send(this.encodeRows(batch));
    await this.channel.drained(signal);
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

  async copyOut(copy: Copy, batches: AsyncIterable<RowBatch>, signal?: AbortSignal): Promise<void> {
    this.channel.send(backend.copyOutResponse(copy));
    for await (const messages of copyOutMessages(copy, batches)) {
      this.channel.send(messages);
      await this.channel.drained(signal);
    }
    this.channel.send(backend.copyDone);
  }

  copyIn(copy: Copy, signal: AbortSignal): AsyncIterable<readonly TextRow[]> {
    return copyInRows(copy, this.receiveCopyData(copy, signal), this.limits);
  }

  terminate(reason: SluiceError): void {
    this.channel.close(reason);
  }

  private async *receiveCopyData(copy: Copy, signal: AbortSignal): AsyncIterable<Buffer> {
    this.channel.send(backend.copyInResponse(copy));
    this.channel.flush();
    for (;;) {
      const message = decodeMessage(await this.nextFrame(signal));
      switch (message.kind) {
        case 'CopyData':
          yield message.data;
          break;
        case 'CopyDone':
          return;
        case 'CopyFail':
          throw new SluiceError(SqlState.queryCanceled, `COPY from stdin failed: ${message.reason}`);
        case 'Flush':
        case 'Sync':
          // Drivers send these after an Execute before they learn that it started a COPY.
          break;
        default: {
          const error = protocolViolation(`unexpected ${message.kind} message during COPY from stdin`);
          this.terminate(error);
          throw error;
        }
      }
    }
  }
}
