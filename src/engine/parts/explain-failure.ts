import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { inFile } from '../../formats/file-error.js';
import type { FormatContext, OpenedFile } from '../../formats/opened-file.js';

/** DuckDB's messages name the file in the spool, which means nothing to a user. */
export function withoutPath(error: unknown, path: string, name: string): unknown {
  if (!(error instanceof SluiceError) || !error.message.includes(path)) return error;
  return new SluiceError(SqlState.badCopyFileFormat, error.message.replaceAll(path, name));
}

/** Names the file in a failure to read it, and the line too if the format can find one. */
export async function explainFailure(
  error: unknown,
  name: string,
  file: OpenedFile,
  context: FormatContext,
): Promise<SluiceError> {
  context.signal.throwIfAborted();
  const isFromEngine = error instanceof SluiceError && error.details.cause !== undefined;
  const fault = isFromEngine ? await file.findFault?.().catch((thrown: unknown) => thrown) : undefined;
  return inFile(name, fault ?? withoutPath(error, file.path, name));
}
