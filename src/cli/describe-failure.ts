import { SluiceError } from '../errors/sluice-error.js';

/** As psql would show it, with the SQLSTATE. */
export function describeFailure(severity: string, thrown: unknown): string {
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
