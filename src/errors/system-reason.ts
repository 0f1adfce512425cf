import { getSystemErrorMap } from 'node:util';

/** What went wrong in a call to the system, such as `no such file or directory`, without Node's codes around it. */
export function systemReason(error: NodeJS.ErrnoException): string {
  return getSystemErrorMap().get(error.errno ?? 0)?.[1] ?? error.message;
}
