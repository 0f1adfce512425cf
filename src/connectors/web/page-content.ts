import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { brotliDecompress, unzip } from 'node:zlib';
import { strangeReply } from './refusal.js';
import { shown, type Page } from './site.js';

const LIMIT = { maxOutputLength: 256 << 20 };

/** An index's or a feed's bytes. A bucket that serves a site sends them packed if they are stored so, whatever was asked. */
export async function pageContent(page: Page): Promise<Buffer> {
  const bytes = await buffer(page.body);
  const coding = page.header('content-encoding')?.toLowerCase() ?? '';
  if (!/gzip|deflate|br|zstd|compress/.test(coding)) return bytes;
  const unpacked =
    coding === 'br' ? promisify(brotliDecompress)(bytes, LIMIT) : promisify(unzip)(bytes, LIMIT);
  return unpacked.catch(() => {
    throw strangeReply(`read ${shown(page.url)}`, 'whole gzip, deflate or Brotli');
  });
}
