import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { createGzip } from 'node:zlib';
import type { FormatOptions } from './format-options.js';
import type { FormatContext } from './opened-file.js';
import { writeScratchFile } from './scratch-file.js';

/** Gives a file that DuckDB has written the compression that the options ask for. */
export async function pack(path: string, options: FormatOptions, context: FormatContext): Promise<string> {
  if (options.compression !== 'gzip') return path;
  return writeScratchFile(
    pipeline(createReadStream(path), createGzip(), () => undefined),
    context,
  );
}
