import { type ByteText, decodeUtf8, encodeUtf8, isAscii } from '../byte-text.js';
import { unquoted } from '../query/scanner.js';
import { unescape } from '../query/unescape.js';
import type { Readings } from '../readings.js';

export const WILDCARD = -1;

/** How many bytes the unit at a position takes. */
export type UnitWidth = (text: ByteText, position: number) => number;

/** What the text primitives look for. A unit is a byte or a character, as the readings say. */
export interface Pattern {
  /** The literal runs between wildcards, so one more than there are wildcards. */
  readonly runs: readonly ByteText[];
  readonly units: readonly number[];
  readonly widthAt: UnitWidth;
  readonly fold?: (text: ByteText) => ByteText;
}

const MULTIBYTE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;

export function patternOf(pieces: readonly string[], caseSensitive: boolean, readings: Readings): Pattern {
  const fold = caseSensitive ? undefined : readings.foldsUnicodeCase ? foldUnicode : foldAscii;
  const widthAt = readings.countsCharacters ? characterWidth : (): number => 1;
  const runs = literalRuns(pieces).map((run) => fold?.(run) ?? run);
  const units: number[] = [];
  for (const [index, run] of runs.entries()) {
    if (index > 0) units.push(WILDCARD);
    for (let at = 0; at < run.length; at += widthAt(run, at)) units.push(unitAt(run, at, widthAt(run, at)));
  }
  return { runs, units, widthAt, fold };
}

export function literalRuns(pieces: readonly string[]): ByteText[] {
  const runs = [''];
  for (const piece of pieces) runs.push(piece === '?' ? '' : `${runs.pop()}${unescape(unquoted(piece))}`);
  return runs;
}

/** A number that is the same for equal units alone. */
export function unitAt(text: ByteText, position: number, width: number): number {
  let unit = text.charCodeAt(position);
  for (let index = 1; index < width; index++) unit = unit * 256 + text.charCodeAt(position + index);
  return unit;
}

function characterWidth(text: ByteText, position: number): number {
  if (text.charCodeAt(position) < 0xc2) return 1;
  let width = 1;
  while (width < 4 && (text.charCodeAt(position + width) & 0xc0) === 0x80) width++;
  return width;
}

function foldAscii(text: ByteText): ByteText {
  return isAscii(text) ? text.toLowerCase() : text.replace(/[A-Z]+/g, (run) => run.toLowerCase());
}

/** A letter whose lower case has another length stays, since offsets must not move. */
function foldUnicode(text: ByteText): ByteText {
  return foldAscii(text).replace(MULTIBYTE, (bytes) => {
    const lower = encodeUtf8(decodeUtf8(bytes).toLowerCase());
    return lower.length === bytes.length ? lower : bytes;
  });
}
