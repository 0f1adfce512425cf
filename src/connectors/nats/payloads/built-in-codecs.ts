import type { Column } from '../../api/column.js';
import { csvCodec } from './csv-codec.js';
import type { Codecs } from './codec.js';
import { JAVA_TYPES } from './java-types.js';
import { jsonCodec } from './json-codec.js';
import { numberCodec, packedCodec } from './packed-codec.js';
import { bytesCodec, PAYLOAD, textCodec } from './whole-codecs.js';

export const BUILT_IN_CODECS: Codecs = {
  json: jsonCodec,
  csv: csvCodec,
  text: textCodec,
  bytes: bytesCodec,
  packed: packedCodec,
  ...Object.fromEntries(Object.entries(JAVA_TYPES).map(([name, type]) => [name, numberCodec(name, type)])),
};

/** For a table without the option `format`. */
export function defaultFormat([column, another]: readonly Column[]): string {
  if (another || column?.name !== PAYLOAD || column.field !== undefined) return 'json';
  return column.type.kind === 'bytea' ? 'bytes' : 'text';
}
