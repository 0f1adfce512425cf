import type { IncomingMessage } from 'node:http';
import type { Readable } from 'node:stream';
import { Busboy } from '@fastify/busboy';
import { ApiError, messageOf } from '../api-error.js';

/** The bytes of an upload: the whole body, or its multipart part named `file`. */
export async function uploadBody(request: IncomingMessage): Promise<AsyncIterable<Buffer>> {
  const contentType = request.headers['content-type'] ?? '';
  const mediaType = contentType.replace(/;.*/s, '').trim().toLowerCase();
  // Destroying the request on a failed write would cut the connection before the error is sent.
  if (mediaType === 'application/octet-stream') return request.iterator({ destroyOnReturn: false });
  if (mediaType !== 'multipart/form-data') throw new ApiError(400, `unexpected content type: "${mediaType}"`);
  try {
    return await filePart(request, contentType);
  } catch (error) {
    throw new ApiError(400, messageOf(error), 'no "file" form data provided');
  }
}

function filePart(request: IncomingMessage, contentType: string): Promise<Readable> {
  return new Promise((resolve, reject) => {
    const parser = new Busboy({ headers: { 'content-type': contentType }, isPartAFile: () => true });
    let wanted: Readable | undefined;
    const fail = (error: unknown): void => {
      const failure = new Error(messageOf(error));
      wanted?.destroy(failure);
      reject(failure);
    };
    parser.on('file', (name, part) => {
      part.on('error', fail);
      if (name === 'file' && wanted === undefined) resolve((wanted = part));
      else part.resume();
    });
    parser.on('finish', () => reject(new Error('the form has no part named "file"')));
    parser.on('error', fail);
    request.on('error', fail).pipe(parser);
  });
}
