import { createHash } from 'node:crypto';
import { raise } from '../../../duckdb-sql/raise.js';
import type { ScalarFunction } from '../../../duckdb-sql/scalar-function.js';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { readInput } from '../../types/input/read-input.js';
import { scalar, type FunctionDefinition } from '../definition.js';
import { slicingFunctions } from './string-functions.js';

/* Callbacks take and give bytes as hex digits. */

const BASE64 = '([A-Za-z0-9+/]{4})*([A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?';

const digest: ScalarFunction = {
  name: 'sluice_digest',
  parameters: ['VARCHAR', 'VARCHAR'],
  returns: 'VARCHAR',
  compute: (hex: string, algorithm: string) => createHash(algorithm).update(hex, 'hex').digest('hex'),
};

const unescape: ScalarFunction = {
  name: 'sluice_unescape_bytes',
  parameters: ['VARCHAR'],
  returns: 'VARCHAR',
  compute(text: string) {
    if (!text.startsWith('\\x')) return readInput(text, 'bytea');
    throw new SluiceError(SqlState.invalidTextRepresentation, 'invalid input syntax for type bytea');
  },
};

export const byteaCallbacks: readonly ScalarFunction[] = [digest, unescape];

export const byteaFunctions: readonly FunctionDefinition[] = [
  scalar('||', ['bytea', 'bytea'], 'bytea', (a, b) => `(${a} || ${b})`),
  ...['length', 'octet_length'].map((name) =>
    scalar(name, ['bytea'], 'int4', (bytes) => `CAST(octet_length(${bytes}) AS INTEGER)`),
  ),
  scalar('bit_length', ['bytea'], 'int4', (bytes) => `CAST(octet_length(${bytes}) * 8 AS INTEGER)`),
  scalar('bit_count', ['bytea'], 'int8', (bytes) => `bit_count(CAST(${bytes} || unhex('00') AS BIT))`),
  ...slicingFunctions('bytea', (bytes) => `octet_length(${bytes})`),
  scalar(
    'position',
    ['bytea', 'bytea'],
    'int4',
    (bytes, part) => `CAST(strpos(pg.latin1_text(${bytes}), pg.latin1_text(${part})) AS INTEGER)`,
  ),
  ...Object.entries({ btrim: 'trim', ltrim: 'ltrim', rtrim: 'rtrim' }).map(([name, trim]) =>
    scalar(
      name,
      ['bytea', 'bytea'],
      'bytea',
      (bytes, set) => `pg.latin1_bytes(${trim}(pg.latin1_text(${bytes}), pg.latin1_text(${set})))`,
    ),
  ),

  scalar(
    'get_byte',
    ['bytea', 'int4'],
    'int4',
    (bytes, n) => `pg.byte_at(${bytes}, pg.byte_place(${bytes}, ${n}, 1))`,
  ),
  scalar(
    'set_byte',
    ['bytea', 'int4', 'int4'],
    'bytea',
    (bytes, n, byte) => `pg.with_byte(${bytes}, pg.byte_place(${bytes}, ${n}, 1), ${byte})`,
  ),
  scalar(
    'get_bit',
    ['bytea', 'int8'],
    'int4',
    (bytes, n) =>
      `CAST((pg.byte_at(${bytes}, pg.byte_place(${bytes}, ${n}, 8)) >> (${n} % 8)) & 1 AS INTEGER)`,
  ),
  scalar(
    'set_bit',
    ['bytea', 'int8', 'int4'],
    'bytea',
    (bytes, n, bit) => `pg.with_bit(${bytes}, pg.byte_place(${bytes}, ${n}, 8), ${n} % 8, ${bit})`,
  ),

  scalar('md5', ['text'], 'text'),
  scalar('md5', ['bytea'], 'text'),
  scalar('sha256', ['bytea'], 'bytea', (bytes) => `unhex(sha256(${bytes}))`),
  ...['sha224', 'sha384', 'sha512'].map((name) =>
    scalar(name, ['bytea'], 'bytea', (bytes) => `unhex(${digest.name}(hex(${bytes}), '${name}'))`),
  ),

  scalar('encode', ['bytea', 'text'], 'text', (bytes, format) =>
    byFormat(format, {
      hex: `lower(hex(${bytes}))`,
      base64: `regexp_replace(to_base64(${bytes}), '[^=]{76}', '\\0' || chr(10), 'g')`,
      escape: `pg.escape_bytes(${bytes})`,
    }),
  ),
  scalar('decode', ['text', 'text'], 'bytea', (text, format) => {
    const checked = (shape: string, what: string): string =>
      `CASE WHEN NOT regexp_full_match(${compact}, '${shape}') THEN ${raise(SqlState.invalidParameterValue, `'invalid ${what} data'`)} ELSE ${compact} END`;
    const compact = `translate(${text}, ' ' || chr(9) || chr(10) || chr(13), '')`;
    return byFormat(format, {
      hex: `unhex(${checked('([0-9a-fA-F]{2})*', 'hexadecimal')})`,
      base64: `from_base64(${checked(BASE64, 'base64')})`,
      escape: `unhex(${unescape.name}(${text}))`,
    });
  }),

  scalar('convert_from', ['bytea', 'text'], 'text', decoded),
  scalar('convert_to', ['text', 'text'], 'bytea', encoded),
  scalar('convert', ['bytea', 'text', 'text'], 'bytea', (bytes, from, to) =>
    encoded(decoded(bytes, from), to),
  ),
];

function byFormat(format: string, results: Record<string, string>): string {
  return choose(
    `lower(${format})`,
    results,
    raise(SqlState.invalidParameterValue, `'unrecognized encoding: "', ${format}, '"'`),
  );
}

function decoded(bytes: string, encoding: string): string {
  return `pg.without_nul(${byEncoding(encoding, `decode(${bytes})`, `pg.latin1_text(${bytes})`)})`;
}

function encoded(text: string, encoding: string): string {
  return byEncoding(encoding, `encode(${text})`, `pg.latin1_bytes(${text})`);
}

function byEncoding(encoding: string, utf8: string, latin1: string): string {
  const refusal = raise(SqlState.featureNotSupported, `'encoding "', ${encoding}, '" is not supported'`);
  const name = `regexp_replace(lower(${encoding}), '[^a-z0-9]', '', 'g')`;
  return choose(name, { utf8, unicode: utf8, latin1, iso88591: latin1 }, refusal);
}

function choose(name: string, results: Record<string, string>, refusal: string): string {
  const branches = Object.entries(results).map(([key, result]) => `WHEN ${name} = '${key}' THEN ${result}`);
  return `(CASE ${branches.join(' ')} WHEN ${name} IS NOT NULL THEN ${refusal} END)`;
}
