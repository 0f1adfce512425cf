import { crc32 } from 'node:zlib';

/** Passes on the content of a zip entry, and fails at its end if the checksum is wrong. */
export async function* checkedBytes(
  content: AsyncIterable<Buffer>,
  checksum: number,
): AsyncGenerator<Buffer> {
  let sum = 0;
  for await (const bytes of content) {
    sum = crc32(bytes, sum);
    yield bytes;
  }
  if (sum !== checksum) throw new Error('wrong checksum');
}
