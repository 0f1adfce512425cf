import { readEnd, readStart } from '../file-ends.js';
import { badFile } from '../file-error.js';
import type { FormatOptions } from '../format-options.js';
import { selectList, type FieldPick, type FileOpener } from '../opened-file.js';
import { columnType, isNested } from './column-type.js';
import { openBySchema } from './open-by-schema.js';
import { storedFile } from './stored-file.js';

const MAGIC = 'PAR1';

export const openParquet: FileOpener<FormatOptions> = async (path, { parquet }, context) => {
  const start = (await readStart(path, 4)).toString();
  if (start === '' && parquet) throw badFile('the Parquet file is empty');
  if (start === '') return undefined;
  if (start !== MAGIC) throw badFile('it is not a Parquet file', 'The option "format" says how to read it.');
  if ((await readEnd(path, 4)).toString() !== MAGIC) throw badFile('the Parquet file is cut short');

  const file = await storedFile(path, context);
  if (parquet) return openBySchema(file, parquet, context);
  const value = ({ index, form }: FieldPick): string => {
    const { sql = '', nativeType = '' } = file.fields[index] ?? {};
    return form === 'native' ? sql : textOf(sql, nativeType, form);
  };
  return {
    path,
    binding: 'header',
    fields: file.fields.map(({ name, nativeType }) => ({ name, nativeType, type: columnType(nativeType) })),
    select: (pathsSql, picks) => file.select(pathsSql, selectList(picks.map(value))),
    locate: (row) => Promise.resolve(`row ${row}`),
    continuation: {},
  };
};

function textOf(sql: string, nativeType: string, form: 'text' | 'json'): string {
  if (nativeType === 'BLOB') return `decode(${sql})`;
  const asJson =
    isNested(nativeType) || (form === 'json' && nativeType !== 'VARCHAR' && nativeType !== 'JSON');
  return `CAST(${asJson ? `to_json(${sql})` : sql} AS VARCHAR)`;
}
