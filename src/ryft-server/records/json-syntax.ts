import { type ByteText, encodeUtf8 } from '../byte-text.js';
import { unescape } from '../query/unescape.js';
import type { FieldValue, NameTest, RecordSyntax, Span } from './record-syntax.js';

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const NEWLINE = 0x0a;
const OPEN_BRACE = 0x7b;
const CLOSE_BRACE = 0x7d;
const OPEN_BRACKET = 0x5b;
const CLOSE_BRACKET = 0x5d;
const SPACE = 0x20;
const COMMA = 0x2c;
const COLON = 0x3a;

/** Objects one to a line, back to back, or in one top-level array. */
export function jsonSyntax(isNamed: NameTest): RecordSyntax {
  function childrenOf(text: ByteText, start: number, step: ByteText): number[] {
    const isArray = step === '[]';
    const starts: number[] = [];
    if (text.charCodeAt(start) !== (isArray ? OPEN_BRACKET : OPEN_BRACE)) return starts;
    for (let at = skipPunctuation(text, start + 1); at < text.length; at = skipPunctuation(text, at)) {
      if (isCloser(text.charCodeAt(at))) break;
      let isWanted = isArray;
      if (!isArray) {
        const keyEnd = valueEnd(text, at);
        isWanted = isNamed(decode(text.slice(at + 1, keyEnd - 1)), step);
        at = skipPunctuation(text, keyEnd);
      }
      if (isWanted) starts.push(at);
      at = valueEnd(text, at);
    }
    return starts;
  }

  return {
    kind: 'json',
    nextRecord,
    valuesAt(record, path) {
      let starts = [0];
      for (const step of path) starts = starts.flatMap((start) => childrenOf(record, start, step));
      return starts.map((start) => fieldValue(record.slice(start, valueEnd(record, start))));
    },
    decode,
  };
}

/** A line that is no object counts as a record, so that the client hears of it. */
function nextRecord(text: ByteText, from: number): Span | undefined {
  for (let start = from; start < text.length; start++) {
    const code = text.charCodeAt(start);
    if (code <= SPACE || code === COMMA || code === OPEN_BRACKET || code === CLOSE_BRACKET) continue;
    const end = code === OPEN_BRACE ? containerEnd(text, start) : text.indexOf('\n', start);
    return end < 0 ? { start } : { start, end };
  }
  return undefined;
}

/** An object that was cut short ends with its line, so that it does not swallow those after it. */
function containerEnd(text: ByteText, start: number): number {
  let depth = 0;
  let previous = 0;
  for (let at = start; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) {
      at = closingQuote(text, at);
      if (text.charCodeAt(at) === NEWLINE) return at;
    } else if (code === OPEN_BRACE || code === OPEN_BRACKET) {
      const isExpected = previous === COLON || previous === OPEN_BRACKET || (previous === COMMA && depth > 1);
      if (depth > 0 && !isExpected && text.charCodeAt(at - 1) === NEWLINE) return at - 1;
      depth++;
    } else if (isCloser(code) && --depth === 0) {
      return at + 1;
    }
    if (code > SPACE) previous = code;
  }
  return -1;
}

function closingQuote(text: ByteText, opening: number): number {
  for (let at = opening + 1; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE || code === NEWLINE) return at;
    if (code === BACKSLASH) at++;
  }
  return text.length;
}

function valueEnd(text: ByteText, start: number): number {
  const code = text.charCodeAt(start);
  if (code === QUOTE) return closingQuote(text, start) + 1;
  if (code === OPEN_BRACE || code === OPEN_BRACKET) {
    const end = containerEnd(text, start);
    return end < 0 ? text.length : end;
  }
  let end = start + 1;
  while (end < text.length && !isPunctuation(text.charCodeAt(end)) && !isCloser(text.charCodeAt(end))) end++;
  return end;
}

function skipPunctuation(text: ByteText, from: number): number {
  let at = from;
  while (isPunctuation(text.charCodeAt(at))) at++;
  return at;
}

function isPunctuation(code: number): boolean {
  return code <= SPACE || code === COMMA || code === COLON;
}

function isCloser(code: number): boolean {
  return code === CLOSE_BRACE || code === CLOSE_BRACKET;
}

function fieldValue(stored: ByteText): FieldValue {
  if (stored.startsWith('"')) return { kind: 'json-string', text: stored.slice(1, -1) };
  return { kind: stored === 'null' ? 'json-null' : 'plain', text: stored };
}

function decode(text: ByteText): ByteText {
  if (!text.includes('\\')) return text;
  return text.replace(/(?:\\u[\da-fA-F]{4})+|\\["\\/bfnrt]/g, (escape) => {
    if (escape.startsWith('\\u')) return encodeUtf8(JSON.parse(`"${escape}"`) as string);
    return escape === '\\/' ? '/' : unescape(escape);
  });
}
