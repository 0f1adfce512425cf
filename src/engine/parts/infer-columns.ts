import type { Column } from '../../connectors/api/column.js';
import type { BytesPart } from '../../connectors/api/part.js';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { findTraits } from '../../formats/infer-type.js';
import { InferredColumns } from '../../formats/inferred-columns.js';
import { explainFailure } from './explain-failure.js';
import { cacheKeyOf, openBytesPart } from './open-bytes-part.js';
import { formatContext, type Workspace } from './workspace.js';

/** Registration must not download a whole source. */
const MOST_FILES = 4;
const MOST_BYTES = 32 << 20;
/** As in PostgreSQL. */
const MOST_COLUMNS = 1600;

/** The columns of the first parts that hold any, with types that keep each of their values. */
export async function inferColumns(sample: readonly BytesPart[], workspace: Workspace): Promise<Column[]> {
  const context = formatContext(workspace);
  const inferred = new InferredColumns();
  let [fileCount, byteCount] = [0, 0];
  for (const part of sample) {
    const isEnough = fileCount >= (part.localPath ? MOST_FILES : 1) || byteCount >= MOST_BYTES;
    if (isEnough && inferred.hasValues) break;
    const { files, bytes } = await openBytesPart(part, workspace, {
      cacheKey: await cacheKeyOf(part, workspace),
    });
    byteCount += bytes;
    for (const { name, file } of files) {
      if (file.fields.length > MOST_COLUMNS) {
        const message = `file "${name}" has more than ${MOST_COLUMNS} fields, which is too many for a table`;
        throw new SluiceError(SqlState.tooManyColumns, message, { hint: 'List the columns that you need.' });
      }
      const traits = await findTraits(file, part.format, context).catch(async (error: unknown) => {
        throw await explainFailure(error, name, file, context);
      });
      inferred.add(file, traits);
      fileCount++;
    }
  }
  const columns = inferred.columns().filter(({ name }) => !Object.hasOwn(sample[0]?.constants ?? {}, name));
  if (columns.length > 0) return columns;
  throw new SluiceError(SqlState.invalidTableDefinition, 'there is no data to infer the columns from', {
    hint: 'List the columns, or check the path.',
  });
}
