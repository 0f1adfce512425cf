import { SluiceError } from '../errors/sluice-error.js';

const MARK = 'sluice:';

/** SQL that fails its statement with the SQLSTATE `code` and the value of the expression `messageSql`. */
export function raise(code: string, messageSql: string): string {
  return `error(concat('${MARK}${code}:', ${messageSql}))`;
}

/** The error that `raise` put into a DuckDB message, if it did. */
export function raisedError(message: string): SluiceError | undefined {
  if (!message.startsWith(MARK)) return undefined;
  return new SluiceError(message.slice(MARK.length, MARK.length + 5), message.slice(MARK.length + 6));
}

/** The message from which `raisedError` gets this error back. */
export function raisedMessage(error: SluiceError): string {
  return `${MARK}${error.code}:${error.message}`;
}
