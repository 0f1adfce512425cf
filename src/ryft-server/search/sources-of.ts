import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import type { Readings } from '../readings.js';
import { readCatalog } from '../storage/catalog.js';
import { EMPTY_INPUT, type InputFile } from './job.js';
import type { Source } from './source.js';

export interface NamedSource extends Source {
  readonly name: string;
  /** Where its first byte is in the file or part of that name. */
  readonly offset: number;
}

/** Opens one file at a time. Each upload to a catalog is a source of its own, as the delimiters make it. */
export function* sourcesOf(
  files: readonly InputFile[],
  readings: Readings,
  onRead: () => void,
): Iterable<NamedSource> {
  for (const { name, path } of files) {
    const descriptor = openSync(path, 'r');
    const slice = (start: number, size: number): Source => ({
      size,
      read(position, length) {
        onRead();
        const buffer = Buffer.allocUnsafe(Math.max(0, Math.min(length, size - position)));
        if (readSync(descriptor, buffer, 0, buffer.length, start + position) < buffer.length) {
          throw new Error(`${name} shrank during the search`);
        }
        return buffer.toString('latin1');
      },
    });
    try {
      const { size } = fstatSync(descriptor);
      if (size === 0 && !readings.acceptsEmptyFiles) throw new Error(EMPTY_INPUT);
      const catalog = readCatalog(descriptor);
      if (catalog === undefined) yield { ...slice(0, size), name, offset: 0 };
      for (const { part, offset, position, length } of catalog?.extents ?? []) {
        yield { ...slice(position, length), name: part, partName: part, offset };
      }
    } finally {
      closeSync(descriptor);
    }
  }
}
