import { open, type FileHandle } from 'node:fs/promises';
import { deserialize, serialize } from 'node:v8';
import { sliceBatch, type RowBatch } from '../types/row-batch.js';
import type { SpoolFolder } from './spool.js';

const MEMORY_BYTES = 4 * 2 ** 20;

interface Entry {
  readonly firstRow: number;
  /** The batch itself, or its place in the file. */
  readonly content: RowBatch | { readonly offset: number; readonly size: number };
}

/** Result rows that wait to be read, in any order. All but the first few megabytes wait on disk. */
export class BatchSpool {
  rowCount = 0;
  private readonly entries: Entry[] = [];
  private memoryUsed = 0;
  private file: FileHandle | undefined;
  private path: string | undefined;
  private fileSize = 0;
  private loaded: { readonly entry: Entry; readonly batch: RowBatch } | undefined;

  constructor(private readonly folder: SpoolFolder) {}

  async append(batch: RowBatch): Promise<void> {
    this.memoryUsed += batch.columns.reduce((size, { bytes }) => size + bytes.length, 0);
    const content = this.memoryUsed <= MEMORY_BYTES ? batch : await this.write(serialize(batch));
    this.entries.push({ firstRow: this.rowCount, content });
    this.rowCount += batch.rowCount;
  }

  /** At least one row and at most `most`, from row `start`, which counts from 0. Undefined past the end. */
  async read(start: number, most: number): Promise<RowBatch | undefined> {
    const entry =
      start < this.rowCount ? this.entries.findLast(({ firstRow }) => firstRow <= start) : undefined;
    if (!entry) return undefined;
    if (this.loaded?.entry !== entry) this.loaded = { entry, batch: await this.load(entry) };
    const { batch } = this.loaded;
    const from = start - entry.firstRow;
    return sliceBatch(batch, from, Math.min(batch.rowCount, from + most));
  }

  async remove(): Promise<void> {
    await this.file?.close();
    await this.folder.remove();
  }

  private async write(bytes: Buffer): Promise<Entry['content']> {
    this.path ??= await this.folder.newPath();
    this.folder.claim(this.path, this.fileSize + bytes.length);
    this.file ??= await open(this.path, 'a+');
    await this.file.appendFile(bytes);
    this.fileSize += bytes.length;
    return { offset: this.fileSize - bytes.length, size: bytes.length };
  }

  private async load({ content }: Entry): Promise<RowBatch> {
    if ('columns' in content) return content;
    const bytes = Buffer.alloc(content.size);
    await this.file?.read(bytes, 0, content.size, content.offset);
    return deserialize(bytes) as RowBatch;
  }
}
