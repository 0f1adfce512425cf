import { isUtf8 } from 'node:buffer';
import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { connect as connectTls } from 'node:tls';
import { serialize } from 'pg-protocol';
import { Parser } from 'pg-protocol/dist/parser.js';
import sasl from 'pg/lib/crypto/sasl';

/** A message as pg-protocol reads it, with its bytes. The end of the connection has the name `closed`. */
export interface Reply {
  readonly name: string;
  readonly body: Buffer;
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- each kind of message has fields of its own
  readonly [field: string]: any;
}

interface Login {
  readonly user: string;
  readonly password?: string;
  /** Further startup parameters. */
  readonly settings?: Record<string, string>;
}

/** A client that sends whatever it is given. It shares no code with the server. */
export class RawClient {
  /** What the server said between the login and its first ReadyForQuery. */
  greeting: Reply[] = [];
  private input = Buffer.alloc(0);
  private chunks: AsyncIterator<Buffer>;

  private constructor(public socket: Socket) {
    this.chunks = chunksOf(socket);
  }

  static async open(port: number): Promise<RawClient> {
    const socket = connect({ host: '127.0.0.1', port, noDelay: true });
    await once(socket, 'connect');
    return new RawClient(socket);
  }

  static async connect(port: number, login: Login): Promise<RawClient> {
    return (await RawClient.open(port)).logIn(login);
  }

  async logIn({ user, password, settings }: Login): Promise<this> {
    this.send(serialize.startup({ user, ...settings }));
    await this.authenticate(password);
    return this;
  }

  /** Goes on from a startup message to the first ReadyForQuery. */
  async authenticate(password?: string): Promise<void> {
    const request = await this.next();
    if (request.name === 'authenticationSASL') {
      const exchange = sasl.startSession(['SCRAM-SHA-256']);
      this.send(serialize.sendSASLInitialResponseMessage(exchange.mechanism, exchange.response));
      await sasl.continueSession(exchange, password, (await this.expect('authenticationSASLContinue')).data);
      this.send(serialize.sendSCRAMClientFinalMessage(exchange.response));
      sasl.finalizeSession(exchange, (await this.expect('authenticationSASLFinal')).data);
      await this.expect('authenticationOk');
    }
    this.greeting = await this.untilReady();
  }

  /** Asks for TLS, and trusts only the given certificate. */
  async startTls(ca: string | Buffer): Promise<this> {
    this.send(serialize.requestSsl());
    if (String(await this.bytes(1)) !== 'S') throw new Error('the server refused TLS');
    await this.chunks.return?.();
    this.socket = connectTls({ socket: this.socket, ca, servername: 'localhost' });
    await once(this.socket, 'secureConnect');
    this.chunks = chunksOf(this.socket);
    return this;
  }

  /** The CancelRequest for this connection. */
  get cancelRequest(): Buffer {
    const key = this.greeting.find(({ name }) => name === 'backendKeyData');
    return serialize.cancel(key?.processID, key?.secretKey);
  }

  send(...messages: Buffer[]): void {
    this.socket.write(Buffer.concat(messages));
  }

  /** Sends the messages, and reads up to the next ReadyForQuery. */
  exchange(...messages: Buffer[]): Promise<Reply[]> {
    this.send(...messages);
    return this.untilReady();
  }

  async untilReady(): Promise<Reply[]> {
    const replies: Reply[] = [];
    for (;;) {
      const reply = await this.next();
      replies.push(reply);
      if (reply.name === 'readyForQuery' || reply.name === 'closed') return replies;
    }
  }

  async next(): Promise<Reply> {
    const header = await this.bytes(5);
    const body = header && (await this.bytes(header.readUInt32BE(1) - 4));
    if (!header || !body) return { name: 'closed', body: this.input };
    // pg-protocol does not know this message.
    if (header.toString('latin1', 0, 1) === 'v') return { name: 'negotiateProtocolVersion', body };
    let parsed = { name: 'unparsed' };
    new Parser().parse(Buffer.concat([header, body]), (message) => (parsed = message));
    return { ...parsed, message: (parsed as Error).message, body };
  }

  async expect(name: string): Promise<Reply> {
    const reply = await this.next();
    if (reply.name !== name) throw new Error(`expected ${name}, got ${summarize(reply)}: ${reply.message}`);
    return reply;
  }

  /** Nothing if the connection ends first. The socket is read no further than needed. */
  async bytes(size: number): Promise<Buffer | undefined> {
    while (this.input.length < size) {
      const { done, value } = await this.chunks.next().catch(() => ({ done: true, value: undefined }));
      if (done) return undefined;
      this.input = Buffer.concat([this.input, value]);
    }
    const taken = this.input.subarray(0, size);
    this.input = this.input.subarray(size);
    return taken;
  }

  close(): void {
    this.socket.destroy();
  }
}

function chunksOf(socket: Socket): AsyncIterator<Buffer> {
  // A reset connection shows as the reply `closed`.
  return socket.on('error', () => undefined).iterator({ destroyOnReturn: false });
}

/** The values of a DataRow as they were sent. */
export function valuesOf({ body }: Reply): (Buffer | null)[] {
  let offset = 2;
  return Array.from({ length: body.readInt16BE() }, () => {
    const size = body.readInt32BE(offset);
    offset += 4 + Math.max(0, size);
    return size < 0 ? null : body.subarray(offset - size, offset);
  });
}

/** One line with all that two servers should agree on. It leaves out the wording of errors and the ids of tables. */
export function summarize(reply: Reply): string {
  return [reply.name, ...detailsOf(reply)].join(' ');
}

function detailsOf(reply: Reply): unknown[] {
  switch (reply.name) {
    case 'rowDescription':
      return reply.fields.map(
        ({ name, dataTypeID, dataTypeModifier, format }) =>
          `${name}:${dataTypeID}${dataTypeModifier < 0 ? '' : `(${dataTypeModifier})`}${format === 'text' ? '' : '#'}`,
      );
    case 'dataRow':
      return valuesOf(reply).map(show);
    case 'copyData':
      return [show(reply.body)];
    case 'copyInResponse':
    case 'copyOutResponse':
      return [reply.binary ? 'binary' : 'text', ...reply.columnTypes];
    case 'parameterDescription':
      return reply.dataTypeIDs;
    case 'parameterStatus':
      return [reply.parameterName, JSON.stringify(reply.parameterValue)];
    case 'commandComplete':
      return [reply.text];
    case 'readyForQuery':
      return [reply.status];
    case 'error':
    case 'notice':
      return [reply.severity, reply.code];
    default:
      return [];
  }
}

/** Text is quoted, and other bytes are in hexadecimal after `#`. */
function show(value: Buffer | null): string {
  if (!value) return 'null';
  const isText = isUtf8(value) && value.every((byte) => byte >= '\t'.charCodeAt(0));
  return isText ? JSON.stringify(String(value)) : `#${value.toString('hex')}`;
}

/** A message of any type, with any body. */
export function frame(type: string, body: Buffer | string = ''): Buffer {
  const message = Buffer.concat([Buffer.from(`${type}....`, 'latin1'), Buffer.from(body)]);
  message.writeInt32BE(message.length - 1, 1);
  return message;
}
