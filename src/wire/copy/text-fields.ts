import type { Copy } from '../../session/contract.js';
import type { TextRow } from '../../types/row-batch.js';
import { decodeText } from '../bytes/decode-text.js';
import { badCopyData } from './copy-decoder.js';
import { CONTROL_ESCAPES } from './text-syntax.js';

const ESCAPE = /\\(?:([0-7]{1,3})|x([\da-fA-F]{1,2})|(.))/gs;
const BYTE_ESCAPE = /\\[0-7x]/;

/** The values of a line in text format. */
export function textFields(line: string, copy: Copy): TextRow {
  const { delimiter, nullText } = copy;
  const fields: (string | null)[] = [];
  for (let start = 0, at = 0, hasEscape = false; at <= line.length; at++) {
    const character = line[at];
    if (character === '\\') {
      // A backslash at the very end of the data escapes nothing, and is dropped.
      if (at + 1 === line.length) return textFields(line.slice(0, at), copy);
      hasEscape = true;
      at++;
    } else if (character === delimiter || character === undefined) {
      const raw = line.slice(start, at);
      fields.push(raw === nullText ? null : hasEscape ? unescapeField(raw) : raw);
      start = at + 1;
      hasEscape = false;
    }
  }
  return fields;
}

/** An escape by number gives a byte, and it may take several of them to make a character. */
function unescapeField(raw: string): string {
  if (!BYTE_ESCAPE.test(raw)) return replaceEscapes(raw);
  return decodeText(Buffer.from(replaceEscapes(Buffer.from(raw).toString('latin1')), 'latin1'));
}

function replaceEscapes(raw: string): string {
  return raw.replace(ESCAPE, (_, octal?: string, hex?: string, other: string = '') => {
    if (octal) return String.fromCharCode(parseInt(octal, 8) & 0xff);
    if (hex) return String.fromCharCode(parseInt(hex, 16));
    if (other === '.') throw badCopyData('end-of-copy marker is not alone on its line');
    return CONTROL_ESCAPES.get(other) ?? other;
  });
}
