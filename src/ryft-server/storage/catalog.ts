import { closeSync, fstatSync, ftruncateSync, openSync, readSync, writeSync } from 'node:fs';

/**
 * A catalog is one file: this signature, then entries that each begin with a line of JSON. The line of an
 * upload is followed by its bytes. All calls are synchronous, so that no two changes interleave.
 */
const SIGNATURE = '\0sluice ryft catalog 1\n';
const LONGEST_ENTRY_LINE = 1024 * 1024;

type Entry =
  | { readonly kind: 'delimiter'; readonly delimiter: string }
  | { readonly kind: 'upload'; readonly part: string; readonly offset: number; readonly length: number }
  | { readonly kind: 'rename'; readonly part: string; readonly to: string };

/** The bytes of one upload. */
export interface Extent {
  readonly part: string;
  /** Where they belong in the part. */
  readonly offset: number;
  /** Where they are in the catalog's file. */
  readonly position: number;
  readonly length: number;
}

export interface Catalog {
  readonly delimiter: string | undefined;
  readonly extents: readonly Extent[];
  /** Where the last whole entry ends. */
  readonly end: number;
}

/** Nothing if the file is not a catalog. */
export function readCatalog(descriptor: number): Catalog | undefined {
  if (!hasSignature(descriptor)) return undefined;
  const { size } = fstatSync(descriptor);
  let delimiter: string | undefined;
  let extents: Extent[] = [];
  let end = SIGNATURE.length;
  for (let line = lineAt(descriptor, end); line !== undefined; line = lineAt(descriptor, end)) {
    const entry = JSON.parse(line.toString()) as Entry;
    const position = end + line.length + 1;
    const length = entry.kind === 'upload' ? entry.length : 0;
    if (!Number.isSafeInteger(length) || length < 0 || position + length > size) break;
    if (entry.kind === 'delimiter') delimiter = entry.delimiter;
    else if (entry.kind === 'upload')
      extents.push({ part: entry.part, offset: entry.offset, position, length });
    else
      extents = extents.map((extent) =>
        extent.part === entry.part ? { ...extent, part: entry.to } : extent,
      );
    end = position + length;
  }
  return { delimiter, extents, end };
}

export function catalogAt(place: string): Catalog | undefined {
  return withFile(place, 'r', readCatalog);
}

export function isCatalog(place: string): boolean {
  return withFile(place, 'r', hasSignature);
}

interface Reservation {
  readonly part: string;
  readonly length: number;
  /** After what the part has, if absent. */
  readonly offset: number | undefined;
  readonly delimiter: string | undefined;
}

/** Registers an upload, creating the catalog if need be, and gives the position of its bytes, so far all NUL. */
export function reserveExtent(place: string, { part, length, offset, delimiter }: Reservation): number {
  return withFile(place, 'a+', (descriptor) => {
    if (fstatSync(descriptor).size === 0) writeSync(descriptor, SIGNATURE);
    const catalog = openForChange(descriptor);
    if (catalog.delimiter === undefined)
      append(descriptor, { kind: 'delimiter', delimiter: delimiter ?? '\r\n' });
    else if (delimiter !== undefined && delimiter !== catalog.delimiter) {
      throw new Error('delimiter cannot be changed');
    }
    append(descriptor, { kind: 'upload', part, offset: offset ?? partLength(catalog, part), length });
    const position = fstatSync(descriptor).size;
    ftruncateSync(descriptor, position + length);
    return position;
  });
}

export function renamePart(place: string, part: string, to: string): void {
  withFile(place, 'a+', (descriptor) => {
    const { extents } = openForChange(descriptor);
    if (!extents.some((extent) => extent.part === part)) throw new Error(`no part "${part}" in the catalog`);
    if (extents.some((extent) => extent.part === to)) throw new Error(`part "${to}" already exists`);
    append(descriptor, { kind: 'rename', part, to });
  });
}

export function partLength({ extents }: Catalog, part: string): number {
  return extents.reduce(
    (most, each) => (each.part === part ? Math.max(most, each.offset + each.length) : most),
    0,
  );
}

/** Drops an entry that a crash left unfinished. */
function openForChange(descriptor: number): Catalog {
  const catalog = readCatalog(descriptor);
  if (catalog === undefined) throw new Error('the file is not a catalog');
  ftruncateSync(descriptor, catalog.end);
  return catalog;
}

function append(descriptor: number, entry: Entry): void {
  writeSync(descriptor, `${JSON.stringify(entry)}\n`);
}

function hasSignature(descriptor: number): boolean {
  return bytesAt(descriptor, 0, SIGNATURE.length).toString() === SIGNATURE;
}

function lineAt(descriptor: number, position: number): Buffer | undefined {
  for (let length = 256; length <= LONGEST_ENTRY_LINE; length *= 16) {
    const bytes = bytesAt(descriptor, position, length);
    if (bytes.includes('\n')) return bytes.subarray(0, bytes.indexOf('\n'));
    if (bytes.length < length) break;
  }
  return undefined;
}

function bytesAt(descriptor: number, position: number, length: number): Buffer {
  const buffer = Buffer.allocUnsafe(length);
  return buffer.subarray(0, readSync(descriptor, buffer, 0, length, position));
}

function withFile<Result>(place: string, flags: string, use: (descriptor: number) => Result): Result {
  const descriptor = openSync(place, flags);
  try {
    return use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
