import type { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { parseXml, textOf } from '../web/parse-xml.js';
import { refusal } from '../web/refusal.js';
import type { WebReply } from '../web/web-client.js';

const BAD_LOGIN = ['InvalidAccessKeyId', 'SignatureDoesNotMatch', 'InvalidToken', 'ExpiredToken'];
const TRANSIENT = ['RequestTimeout', 'ConditionalRequestConflict', 'OperationAborted'];

/** Takes only the code and the message, as the rest of an error may repeat the session token. */
export async function s3Refusal(action: string, reply: WebReply, region: string): Promise<SluiceError> {
  const error = await parseXml(await reply.text()).catch(() => undefined);
  const [code = '', message] = ['Code', 'Message'].map((name) => error && textOf(error, name));
  const actualRegion = reply.header('x-amz-bucket-region') ?? region;
  return refusal(action, reply.status, {
    reason: message || code,
    state: BAD_LOGIN.includes(code) ? SqlState.invalidPassword : undefined,
    transient: TRANSIENT.includes(code) || undefined,
    hint: actualRegion === region ? undefined : `Set the option "region" to '${actualRegion}'.`,
  });
}
