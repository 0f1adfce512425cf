const NOTHING = Buffer.alloc(0);

/** Bytes that arrive in chunks of any size and leave in others. Only a piece that spans chunks is copied. */
export class ByteQueue {
  private head: Buffer = NOTHING;
  private offset = 0;
  private later: Buffer[] = [];
  private queued = 0;

  get size(): number {
    return this.queued;
  }

  push(chunk: Buffer): void {
    this.later.push(chunk);
    this.queued += chunk.length;
  }

  /** The big-endian signed integer of `width` bytes at `position`, which stays in the queue. */
  peekInteger(position: number, width: number): number | undefined {
    return this.gather(position + width) ? this.head.readIntBE(this.offset + position, width) : undefined;
  }

  /** Removes `size` bytes and returns them without the first `skip`. Removes nothing unless all have arrived. */
  take(size: number, skip = 0): Buffer | undefined {
    if (!this.gather(size)) return undefined;
    const taken = this.head.subarray(this.offset + skip, this.offset + size);
    this.offset += size;
    this.queued -= size;
    if (this.offset === this.head.length) [this.head, this.offset] = [NOTHING, 0];
    return taken;
  }

  private gather(size: number): boolean {
    if (this.queued < size) return false;
    if (this.head.length - this.offset >= size) return true;
    const chunks = this.head === NOTHING ? this.later : [this.head.subarray(this.offset), ...this.later];
    this.head = chunks.length === 1 && chunks[0] ? chunks[0] : Buffer.concat(chunks);
    this.offset = 0;
    this.later = [];
    return true;
  }
}
