import type { Cut } from '../text/line-chunks.js';

const [QUOTE, COMMA, BACKSLASH] = [0x22, 0x2c, 0x5c];

/** It splits no number and no character. */
export const afterComma: Cut = (bytes) => bytes.lastIndexOf(COMMA) + 1;

/** Slower, but it splits no string either. */
export const betweenTokens: Cut = (bytes) => {
  let [end, isInString] = [0, false];
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) isInString = !isInString;
    else if (byte === BACKSLASH) at++;
    else if (byte === COMMA && !isInString) end = at + 1;
  }
  return end;
};
