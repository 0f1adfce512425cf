import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import { columnNames, identifierOf } from './field-names.js';
import { badFile } from './file-error.js';
import type { FormatOptions } from './format-options.js';
import type { FileColumn, OpenedFile } from './opened-file.js';

/**
 * For each of `columns`, the indexes of the fields that it reads: none if the file lacks it, and several if rows spell
 * its key in several ways. `layout` has all of the table's columns that the file may hold.
 */
export function bindColumns(
  file: OpenedFile,
  columns: readonly FileColumn[],
  layout: readonly FileColumn[] | undefined,
  missing: FormatOptions['missing_columns'],
): number[][] {
  const find = file.binding === 'position' ? byPosition(file, layout ?? columns, missing) : byName(file);
  const claimed = new Set((layout ?? []).flatMap(find));
  if (layout?.length && claimed.size === 0 && file.fields.length > 0) {
    throw notFound(file, "it has none of the table's columns");
  }
  return columns.map((column) => {
    const found = find(column);
    if (found.length > 0 || missing === 'null') return found;
    // Files gain and lose columns over time. But an unknown field in the column's own place is likely the column.
    const place = layout?.findIndex(({ name }) => name === column.name) ?? -1;
    const isRenamed = file.binding === 'header' && Boolean(file.fields[place]) && !claimed.has(place);
    if (missing === 'error' || isRenamed)
      throw notFound(file, `it has no column "${column.field ?? column.name}"`);
    return found;
  });
}

function byName({ fields, binding }: OpenedFile): (column: FileColumn) => number[] {
  const spellings = fields.map(({ name }) => name);
  const names = binding === 'keys' ? spellings.map(identifierOf) : columnNames(spellings);
  const where = (texts: readonly string[], wanted: string): number[] =>
    texts.flatMap((text, index) => (text === wanted ? [index] : []));
  return ({ name, field }) => {
    const exact = where(spellings, field ?? name);
    const similar = field === undefined ? where(names, identifierOf(name) || name) : [];
    return [...new Set([...exact, ...similar])].slice(0, binding === 'keys' ? undefined : 1);
  };
}

function byPosition(
  { fields }: OpenedFile,
  layout: readonly FileColumn[],
  missing: FormatOptions['missing_columns'],
): (column: FileColumn) => number[] {
  if (fields.length < layout.length && missing !== 'null') {
    throw badFile(`the table has ${layout.length} columns, but its rows have only ${fields.length}`);
  }
  return (column) => {
    const index = layout.findIndex(({ name }) => name === column.name);
    return fields[index] ? [index] : [];
  };
}

function notFound({ fields }: OpenedFile, message: string): SluiceError {
  const names = fields.slice(0, 30).map(({ name }) => JSON.stringify(name.slice(0, 64)));
  return new SluiceError(SqlState.undefinedColumn, message, {
    detail: `Its fields are: ${names.join(', ')}${fields.length > names.length ? ', ...' : ''}.`,
    hint:
      `The column option "field" names a column's field. The table option missing_columns 'null' reads absent ` +
      `columns as NULL, and header 'false' binds CSV columns by position.`,
  });
}
