import type { WebRequest } from '../web/web-client.js';
import type { Keys } from './key-source.js';

/** The request with the headers of Signature Version 4. A body that is a file must have its digest in a header. */
export async function signed(
  request: WebRequest,
  service: string,
  region: string,
  keys: Keys,
): Promise<WebRequest> {
  const { default: aws4 } = await import('aws4');
  const { method, origin, path, body } = request;
  const { headers } = aws4.sign(
    {
      service,
      region,
      method,
      host: new URL(origin).host,
      path,
      headers: request.headers,
      body: typeof body === 'string' ? body : undefined,
    },
    keys,
  );
  return { ...request, headers: headers as WebRequest['headers'] };
}
