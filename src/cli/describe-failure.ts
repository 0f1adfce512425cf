import type { AddressInfo } from 'node:net';
import { SluiceError } from '../errors/sluice-error.js';
import { systemReason } from '../errors/system-reason.js';

/** As psql would show it, with the SQLSTATE. */
export function describeFailure(severity: string, thrown: unknown): string {
  const { code, address, port } = Object(thrown) as NodeJS.ErrnoException & Partial<AddressInfo>;
  if (code === 'EADDRINUSE') {
    const problem = `could not listen on ${address}, port ${port}: ${systemReason(thrown as Error)}`;
    return `${severity}:  ${problem}\nHINT:  Stop the program that has the port, or choose another. With 0, a free one is picked.`;
  }
  if (!(thrown instanceof SluiceError)) return `${severity}:  ${SluiceError.from(thrown).message}`;
  const { detail, hint } = thrown.details;
  return [
    `${severity}:  ${thrown.code}: ${thrown.message}`,
    detail && `DETAIL:  ${detail}`,
    hint && `HINT:  ${hint}`,
  ]
    .filter(Boolean)
    .join('\n');
}
