import { datePattern } from '../../formats/date-pattern.js';
import { optional, required, withDefault, type OptionSchema, type OptionsOf } from '../api/option-schema.js';
import { duration, flag, integer, oneOf, text } from '../api/option-values.js';
import { tlsOptions } from '../api/tls-options.js';
import { startPoint } from './jetstream/start-point.js';

const DEFAULT_PORT = '4222';
const BYTES: Readonly<Record<string, number>> = { '': 1, kb: 2 ** 10, mb: 2 ** 20, gb: 2 ** 30 };

export const connectionOptions = {
  url: required(
    serverUrls,
    'The server, as nats://host:4222, or tls://host:4222 to insist on TLS. Several, with commas between, are tried in turn.',
    'address',
  ),
  user: optional(text, 'The user to log in as.', 'address'),
  password: optional(text, "The user's password.", 'secret'),
  token: optional(text, 'The token to log in with.', 'secret'),
  nkey: optional(text, 'The NKey seed to log in with, which begins with SU.', 'secret'),
  credentials: optional(text, 'The text of a credentials file: a JWT and its NKey seed.', 'secret'),
  credentials_file: optional(text, 'A credentials file within the file roots.', 'address'),
  ...tlsOptions,
  tls_first: optional(
    flag,
    'Whether TLS begins before the server greets, as its handshake_first asks.',
    'address',
  ),
  domain: optional(name, 'The JetStream domain, for a stream across a leaf node.', 'address'),
  inbox_prefix: optional(inboxPrefix, 'Takes the place of _INBOX in the subjects of replies.', 'address'),
  timeout: withDefault(timerDuration, '10s', 'How long the server may stay silent.'),
  idle_timeout: withDefault(
    timerDuration,
    '1m',
    'How long a connection stays open while no statement uses it.',
  ),
};

const tableOptions = {
  subject: optional(
    list,
    'Subjects, with commas between and perhaps with wildcards. With a _key column: prefixes, or left=>right.',
  ),
  stream: optional(name, 'The JetStream stream. Without it, the table is on core NATS.'),
  queue: optional(name, 'The queue group, whose members share the messages.'),
  durable: optional(name, 'The durable consumer through which streams read and acknowledge.'),
  start_at: optional(
    startPoint,
    'Where the table begins in its stream: "first", "last", "new", a sequence, a time, or a time ago such as "5m ago". By default "first".',
  ),
  max_in_flight: optional(
    integer(1, 1_000_000),
    'The most messages that streams have taken and not yet stored. By default, a batch has up to 50,000.',
  ),
  ack_wait: optional(duration, 'How long a durable consumer waits before it delivers a message again.'),
  on_loss: optional(
    oneOf('fail', 'skip'),
    'What a stream does if messages are gone before it has read them. By default "fail" on JetStream, and "skip" on core NATS.',
  ),
  window_messages: withDefault(
    integer(0, 1_000_000),
    '100000',
    'The most messages that a core table keeps. With 0 it only publishes.',
  ),
  window_bytes: withDefault(
    byteCount,
    '64MB',
    'The most bytes of subjects, headers and payloads that a core table keeps, up to 1GB.',
  ),
  window_age: withDefault(duration, '1h', 'How long a core table keeps a message.'),
  delimiter: withDefault(delimiter, ',', 'What separates CSV fields.'),
  date_format: optional(datePattern, 'The Java pattern of dates and timestamps in JSON and CSV.'),
  extra_bytes: withDefault(
    oneOf('ignore', 'error'),
    'ignore',
    'Whether bytes that follow a number or a packed record are ignored or an error.',
  ),
  codec_options: optional(text, "Any text, for a plugin's codec."),
  on_error: withDefault(
    oneOf('fail', 'skip'),
    'fail',
    'What a bad message does: fail the statement, or be left out and shown in sluice.rejects.',
  ),
};

export function natsOptions(formats: readonly string[]): OptionSchema<NatsOptions> {
  const description = `What a payload holds: ${formats.join(', ')}. By default "json", but "text" or "bytes" for the one column "payload".`;
  return { ...connectionOptions, ...tableOptions, format: optional(oneOf(...formats), description) };
}

export type ConnectionOptions = OptionsOf<typeof connectionOptions>;
export type NatsOptions = ConnectionOptions &
  OptionsOf<typeof tableOptions> & { readonly format: string | undefined };

function list(value: string): string[] {
  const items = value.split(',').map((item) => item.trim());
  if (items.includes('')) throw new Error('must be a list with commas between, and nothing empty in it');
  return [...new Set(items)];
}

/** Credentials are refused, as URLs are shown in views. */
function serverUrls(value: string): URL[] {
  return list(value).map((item) => {
    const whole = item.includes('://') ? item : `nats://${item}`;
    const url = URL.canParse(whole) ? new URL(whole) : undefined;
    if (!url?.hostname || !['nats:', 'tls:'].includes(url.protocol))
      throw new Error('must be a nats or tls URL');
    if (url.username || url.password)
      throw new Error('must hold no credentials; they have options of their own');
    url.port ||= DEFAULT_PORT;
    return url;
  });
}

/** Names become tokens of the subjects of JetStream's API. */
function name(value: string): string {
  if (/^[^\s\p{Cc}.*>/\\]{1,120}$/u.test(value)) return value;
  throw new Error('must be 1 to 120 characters long, without spaces or any of . * > / \\');
}

function inboxPrefix(value: string): string {
  return value.split('.').map(name).join('.');
}

function timerDuration(value: string): number {
  const milliseconds = Math.ceil(duration(value));
  if (milliseconds <= duration('1d')) return milliseconds;
  throw new Error('must be at most 1d');
}

function byteCount(value: string): number {
  const [, amount, unit = ''] = /^(\d+) ?([kmg]b)?$/.exec(value.toLowerCase()) ?? [];
  const bytes = Number(amount) * (BYTES[unit] ?? NaN);
  if (bytes > 0 && bytes <= 2 ** 30) return bytes;
  throw new Error('must be a size such as 4096, 500kB or 64MB, and at most 1GB');
}

function delimiter(value: string): string {
  if (value === '\\t' || value.toLowerCase() === 'tab') return '\t';
  if (/^[^\r\n"]$/.test(value)) return value;
  throw new Error('must be one character, and neither a quote nor a line break');
}
