import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';

/** A fault at a known place of a file whose name is not known here. */
export class PlacedError extends SluiceError {}

export function badFile(message: string, hint?: string): SluiceError {
  return new SluiceError(SqlState.badCopyFileFormat, message, { hint });
}

/** For a format whose files cannot be joined as `cat` joins them. */
export function joinedFiles(kind: string): SluiceError {
  return badFile(`it holds several ${kind} files, one after the other`, 'Keep each in a file of its own.');
}

export function badLine(
  line: number,
  message: string,
  hint?: string,
  code: string = SqlState.badCopyFileFormat,
): SluiceError {
  return new PlacedError(code, `line ${line}: ${message}`, { hint });
}

/** Words a decoder's failure. That of the disk, or one that is worded already, is not the data's fault. */
export function damaged(kind: string): (thrown: Error) => never {
  return (thrown) => {
    if ('syscall' in thrown || thrown instanceof SluiceError) throw thrown;
    throw badFile(`the ${kind} data is cut short or damaged (${thrown.message})`);
  };
}

/** The same failure, led by the file's name: `file "a.csv", line 3: ...`. */
export function inFile(name: string, thrown: unknown): SluiceError {
  const error = SluiceError.from(thrown, SqlState.ioError);
  const separator = error instanceof PlacedError ? ',' : ':';
  return new SluiceError(error.code, `file "${name}"${separator} ${error.message}`, error.details);
}
