/**
 * Bytes held in a string, one in each character. Ryft counts and matches bytes, and this form lets string
 * search and regular expressions work on them with positions that are file offsets.
 */
export type ByteText = string;

const BEYOND_ASCII = /[\x80-\uffff]/;

export function isAscii(text: string): boolean {
  return !BEYOND_ASCII.test(text);
}

export function encodeUtf8(text: string): ByteText {
  return isAscii(text) ? text : Buffer.from(text).toString('latin1');
}

/** Invalid bytes become U+FFFD. */
export function decodeUtf8(bytes: ByteText): string {
  return isAscii(bytes) ? bytes : Buffer.from(bytes, 'latin1').toString();
}

/** Source text for a regular expression that matches `text` alone. */
export function regexLiteral(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/-]/g, '\\$&');
}

/** Takes off ASCII white space. `trim` would also take the byte A0, a part of many UTF-8 characters. */
export function withoutPadding(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && text.charCodeAt(start) <= 0x20) start++;
  while (start < end && text.charCodeAt(end - 1) <= 0x20) end--;
  return text.slice(start, end);
}
