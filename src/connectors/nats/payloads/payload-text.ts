import { isUtf8 } from 'node:buffer';
import { excerpt } from '../../../errors/excerpt.js';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';

/** Fails rather than change what is no text in SQL. */
export function payloadText(payload: Buffer): string {
  const text = payload.toString();
  if (!text.includes('\0') && (!text.includes('\uFFFD') || isUtf8(payload))) return text;
  throw new SluiceError(SqlState.characterNotInRepertoire, 'the payload is not text in UTF-8', {
    hint: "format 'bytes' reads any payload.",
  });
}

export function shortened(text: string): string {
  return excerpt(text, 60);
}
