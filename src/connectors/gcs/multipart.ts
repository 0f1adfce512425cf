import { randomUUID } from 'node:crypto';
import type { EncodedFile } from '../api/table-connector.js';
import { digest } from '../api/digest.js';
import type { WebRequest } from '../web/web-client.js';

/** An upload that holds the object's description and then its bytes. The store checks them against the MD5. */
export async function multipart(
  name: string,
  content: EncodedFile,
): Promise<Pick<WebRequest, 'headers' | 'body'>> {
  const boundary = randomUUID();
  const md5Hash = Buffer.from(await digest(content.open(), 'md5'), 'hex').toString('base64');
  const part = (type: string): string => `--${boundary}\r\nContent-Type: ${type}\r\n\r\n`;
  const head = Buffer.from(
    `${part('application/json; charset=UTF-8')}${JSON.stringify({ name, md5Hash })}\r\n${part('application/octet-stream')}`,
  );
  const tail = Buffer.from(`\r\n--${boundary}--\r\n`);
  return {
    headers: { 'content-type': `multipart/related; boundary=${boundary}` },
    body: {
      size: head.length + content.size + tail.length,
      async *open() {
        yield head;
        yield* content.open();
        yield tail;
      },
    },
  };
}
