/** A failure that reaches the client as Ryft's error body. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly details?: string,
  ) {
    super(message);
  }
}

/** The text of a failure. Those of the file system lose their paths, which would reveal the root. */
export function messageOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return 'syscall' in error ? error.message.replace(/, \w+ '.*$/s, '') : error.message;
}
