import type { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { parseXml, textOf } from '../web/parse-xml.js';
import { refusal } from '../web/refusal.js';
import type { WebReply } from '../web/web-client.js';

const BAD_LOGIN = ['InvalidAccessKeyId', 'SignatureDoesNotMatch', 'InvalidToken', 'ExpiredToken'];
const TRANSIENT = ['RequestTimeout', 'ConditionalRequestConflict', 'OperationAborted'];

/** Takes only the code and the message, as the rest of an error may repeat the session token. */
export async function s3Refusal(
  action: string,
  reply: WebReply,
  region: string,
  isReplacing: boolean,
): Promise<SluiceError> {
  const error = await parseXml(await reply.text()).catch(() => undefined);
  const [code = '', message] = ['Code', 'Message'].map((name) => error && textOf(error, name));
  const actualRegion = reply.header('x-amz-bucket-region') ?? region;
  // To a put with If-Match, S3 says this and not 412 if another writer has removed the object.
  const isGone = isReplacing && code === 'NoSuchKey';
  return refusal(action, reply.status, {
    reason: message || code,
    state: BAD_LOGIN.includes(code)
      ? SqlState.invalidPassword
      : isGone
        ? SqlState.serializationFailure
        : undefined,
    retryAfter: reply.header('retry-after'),
    transient: TRANSIENT.includes(code) || undefined,
    hint: actualRegion === region ? undefined : `Set the option "region" to '${actualRegion}'.`,
  });
}
