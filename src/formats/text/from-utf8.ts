import { createReadStream } from 'node:fs';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { readEnd } from '../file-ends.js';
import { lineChunks } from './line-chunks.js';

/** The text of a UTF-8 file in `encoding`. It follows the bytes of the file `earlier`, on a line of its own. */
export async function* fromUtf8(
  path: string,
  encoding: string,
  signal: AbortSignal,
  earlier?: { readonly path: string; readonly lineEnd: string },
): AsyncGenerator<Buffer> {
  const encode = await encoder(encoding);
  if (earlier) {
    yield* createReadStream(earlier.path);
    const last = await readEnd(earlier.path, encode('\n').length);
    if (!last.equals(encode('\n')) && !last.equals(encode('\r'))) yield encode(earlier.lineEnd);
  } else if (encoding.startsWith('utf-16')) {
    yield encode('\uFEFF');
  }
  for await (const bytes of lineChunks(path, { signal }))
    yield encoding === 'utf-8' ? bytes : encode(bytes.toString());
}

async function encoder(encoding: string): Promise<(text: string) => Buffer> {
  const { default: iconv } = await import('iconv-lite');
  const refusal = unsupported(`writing in ${encoding}`);
  if (!iconv.encodingExists(encoding)) throw refusal;
  // The library writes a question mark for what the encoding lacks.
  const survives = (text: string): boolean =>
    iconv.decode(iconv.encode(text, encoding), encoding, { stripBOM: false }) === text;
  return (text) => {
    if (survives(text)) return iconv.encode(text, encoding);
    const lost = [...text].find((character) => !survives(character));
    throw new SluiceError(SqlState.characterNotInRepertoire, `"${lost}" cannot be written in ${encoding}`);
  };
}
