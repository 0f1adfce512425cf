import { unsupported } from '../../errors/sluice-error.js';
import { oidOf } from '../../types/type-oid.js';
import type { Codec } from './codec.js';

const FIELD = /(?:"((?:[^"\\]|""|\\.)*)"|([^,"]*)),/gsy;

/** The text of a record does not tell the types of its fields, so its binary form declares each of them `text`. */
export const record: Codec = {
  encode(text, out) {
    const [list = ''] = text.groups(/^\((.*)\)$/s);
    const fields = [...`${list},`.matchAll(FIELD)];
    if (fields.map(([whole]) => whole).join('') !== `${list},`) throw text.malformed();
    out.int32(fields.length);
    for (const [, quoted, bare] of fields) {
      const bytes = Buffer.from(quoted?.replace(/["\\](.)/gs, '$1') ?? bare ?? '');
      out.int32(oidOf('text'));
      out.int32(bare === '' ? -1 : bytes.length);
      out.bytes(bytes);
    }
  },
  decode() {
    throw unsupported('input of anonymous composite types');
  },
};
