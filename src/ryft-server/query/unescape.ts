import { type ByteText, encodeUtf8 } from '../byte-text.js';

const CONTROLS: Readonly<Record<string, string>> = {
  a: '\x07',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
};

/** The bytes that text with C escapes stands for. An unknown escape stays as it was written. */
export function unescape(text: string): ByteText {
  return encodeUtf8(text).replace(/\\(x[\da-fA-F]{2}|[abfnrtv\\"'?])/g, (_, escape: string) =>
    escape.length > 1 ? String.fromCharCode(parseInt(escape.slice(1), 16)) : (CONTROLS[escape] ?? escape),
  );
}
