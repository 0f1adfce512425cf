import type { Socket } from 'node:net';
import { TLSSocket, type SecureContext } from 'node:tls';
import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import { ByteQueue } from './bytes/byte-queue.js';
import { errorResponse, parameterStatus } from './messages/backend.js';

const WRITE_SIZE = 32 * 1024;
const MAX_UNSENT = 256 * 1024;
const MAX_UNREAD = 1024 * 1024;
const PROBE_INTERVAL_MS = 1000;
const FAREWELL_MS = 1000;
const PROBE = parameterStatus('server_encoding', 'UTF8');

/** A client's socket, with bounded buffers in both directions. It serves one waiting caller at a time. */
export class Channel {
  /** Resolves as soon as either side has ended the connection. */
  readonly closed: Promise<void>;
  private readonly closing = new AbortController();
  private readonly input = new ByteQueue();
  private output: Buffer[] = [];
  private outputSize = 0;
  private wake?: () => void;
  private probe?: NodeJS.Timeout;

  constructor(private socket: Socket) {
    this.closed = new Promise((resolve) => this.closing.signal.addEventListener('abort', () => resolve()));
    this.watch(socket);
  }

  get isClosed(): boolean {
    return this.closing.signal.aborted;
  }

  get hasInput(): boolean {
    return this.input.size > 0;
  }

  /** Waits until `take` finds what it wants in the input. If it throws, the connection ends with that error. */
  async read<Taken>(take: (input: ByteQueue) => Taken | undefined, signal?: AbortSignal): Promise<Taken> {
    for (;;) {
      signal?.throwIfAborted();
      const taken = this.poll(take);
      if (taken !== undefined) return taken;
      await this.nextEvent(signal);
    }
  }

  /** Queues whole messages. They leave at the next `flush`, or when enough have gathered. */
  send(messages: Buffer): void {
    if (messages.length >= WRITE_SIZE) this.flush();
    this.output.push(messages);
    this.outputSize += messages.length;
    if (this.outputSize >= WRITE_SIZE) this.flush();
  }

  flush(): void {
    const [first, second] = this.output;
    if (first && !this.isClosed) this.socket.write(second ? Buffer.concat(this.output) : first);
    this.output = [];
    this.outputSize = 0;
  }

  /** Resolves when the client can take more, and rejects if it has gone or the signal fires. */
  async drained(signal?: AbortSignal): Promise<void> {
    while (!this.isClosed && this.socket.writableLength > MAX_UNSENT) {
      signal?.throwIfAborted();
      await this.nextEvent(signal);
    }
    this.closing.signal.throwIfAborted();
  }

  startTls(secureContext: SecureContext): void {
    this.socket.removeAllListeners('data');
    this.socket = new TLSSocket(this.socket, { isServer: true, secureContext });
    this.watch(this.socket);
  }

  /** Ends the connection, and tells the client the reason if there is one. Harmless to repeat. */
  close(reason?: SluiceError): void {
    if (this.isClosed) return;
    if (reason) this.send(errorResponse('FATAL', reason));
    this.flush();
    this.closing.abort(reason ?? new SluiceError(SqlState.connectionFailure, 'connection to client lost'));
    this.resumeInput();
    this.wake?.();
    this.socket.destroySoon();
    setTimeout(() => this.socket.destroy(), FAREWELL_MS).unref();
  }

  private poll<Taken>(take: (input: ByteQueue) => Taken | undefined): Taken | undefined {
    this.closing.signal.throwIfAborted();
    try {
      const taken = take(this.input);
      if (taken === undefined) this.resumeInput();
      return taken;
    } catch (error) {
      this.close(SluiceError.from(error));
      throw error;
    }
  }

  private watch(socket: Socket): void {
    socket.on('data', (chunk: Buffer) => this.receive(chunk));
    socket.on('drain', () => this.wake?.());
    for (const event of ['end', 'error', 'close']) socket.on(event, () => this.close());
  }

  private receive(chunk: Buffer): void {
    if (this.isClosed) return;
    this.input.push(chunk);
    if (this.input.size > MAX_UNREAD) this.pauseInput();
    this.wake?.();
  }

  /** A socket that is not being read shows a disconnect only when it is written to, hence the harmless probe. */
  private pauseInput(): void {
    this.socket.pause();
    this.probe ??= setInterval(() => {
      if (this.socket.writableLength === 0) this.socket.write(PROBE);
    }, PROBE_INTERVAL_MS);
  }

  private resumeInput(): void {
    if (!this.probe) return;
    clearInterval(this.probe);
    this.probe = undefined;
    this.socket.resume();
  }

  private nextEvent(signal?: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        signal?.removeEventListener('abort', wake);
        resolve();
      };
      signal?.addEventListener('abort', wake);
      this.wake = wake;
    });
  }
}
