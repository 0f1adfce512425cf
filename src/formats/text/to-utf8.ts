import { isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { SqlState } from '../../errors/sql-state.js';
import { readStart } from '../file-ends.js';
import { badLine } from '../file-error.js';
import type { FormatContext } from '../opened-file.js';
import { writeScratchFile } from '../scratch-file.js';
import { countLineEnds, lineChunks, type Cut, type Reading } from './line-chunks.js';
import { someChunk } from './some-chunk.js';

const HINT = 'Set the option "encoding" to the one that the file is in, or "format" if it is not text.';

/** Control codes, long runs of high bytes and accents in UTF-8 all speak against Western European text. */
// eslint-disable-next-line no-control-regex
const NOT_WESTERN = /[\x00\x81\x8d\x8f\x90\x9d]|[\x80-\xff]{5}|\xc3[\xa1-\xbc]|\xe2\x80[\x93-\xa6]/;

/**
 * The file's encoding, and the path of its text in UTF-8, which may be its own. A byte-order mark outranks `declared`.
 * Without a `cut`, no line of that text is longer than a row may be.
 */
export async function toUtf8(
  path: string,
  declared: string | undefined,
  context: FormatContext,
  cut?: Cut,
): Promise<{ path: string; encoding: string }> {
  const reading = { ...context, cut };
  const from = async (encoding: string): ReturnType<typeof toUtf8> => {
    const decoded = await writeScratchFile(decode(path, encoding), context);
    if (!cut) await someChunk(decoded, reading, 'has only short lines', () => false);
    return { path: decoded, encoding };
  };
  const known =
    markedEncoding(await readStart(path, 512)) ?? (declared && new TextDecoder(declared).encoding);
  if (known && known !== 'utf-8') return from(known);
  if (!(await someChunk(path, reading, 'not UTF-8', (bytes) => !isText(bytes))))
    return { path, encoding: 'utf-8' };
  const isForeign = (bytes: Buffer): boolean => NOT_WESTERN.test(bytes.toString('latin1'));
  if (!known && !(await someChunk(path, reading, 'not Western', isForeign))) return from('windows-1252');
  throw notText(await firstBadLine(path, reading), 'UTF-8');
}

function markedEncoding(start: Buffer): string | undefined {
  const mark = start.toString('hex', 0, 3);
  if (mark === 'efbbbf') return 'utf-8';
  // Without a mark, UTF-16 shows in the zero half of each ASCII character.
  const zeros = (half: number): number => start.filter((byte, at) => byte === 0 && at % 2 === half).length;
  const isHalfZero = (half: number): boolean => zeros(half) > start.length / 4 && zeros(1 - half) === 0;
  if (mark.startsWith('fffe') || isHalfZero(1)) return 'utf-16le';
  return mark.startsWith('feff') || isHalfZero(0) ? 'utf-16be' : undefined;
}

function isText(bytes: Buffer): boolean {
  return isUtf8(bytes) && !bytes.includes(0);
}

async function* decode(path: string, encoding: string): AsyncGenerator<string> {
  const decoder = new TextDecoder(encoding);
  let line = 1;
  const checked = (text: string): string => {
    const fault = text.search(/[\0\uFFFD]/);
    line += (fault < 0 ? text : text.slice(0, fault)).split('\n').length - 1;
    if (fault >= 0) throw notText(line, encoding);
    return text;
  };
  for await (const bytes of createReadStream(path)) {
    yield checked(decoder.decode(bytes as Buffer, { stream: true }));
  }
  yield checked(decoder.decode());
}

async function firstBadLine(path: string, reading: Reading): Promise<number> {
  let line = 1;
  for await (const bytes of lineChunks(path, reading)) {
    const text = bytes.toString('latin1');
    if (!isText(bytes)) {
      return line + text.split(/\r\n?|\n/).findIndex((each) => !isText(Buffer.from(each, 'latin1')));
    }
    line += countLineEnds(text);
  }
  return line;
}

function notText(line: number, encoding: string): Error {
  return badLine(line, `the bytes are not text in ${encoding}`, HINT, SqlState.characterNotInRepertoire);
}
