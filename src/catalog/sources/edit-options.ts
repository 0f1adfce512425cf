import type { Node } from 'libpg-query';
import { findOption, parseOption, type RawOptions } from '../../connectors/api/parse-options.js';
import type { TableConnector } from '../../connectors/api/table-connector.js';
import { bodiesOf, optionText } from '../../dialect/ast.js';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { readsEnvironment } from './source-of.js';

/** Applies a list such as `(a 'x', SET b 'y', DROP c)`. */
export function editOptions(options: RawOptions, edits: readonly Node[] | undefined): RawOptions {
  const edited = new Map(Object.entries(options));
  for (const edit of bodiesOf(edits, 'DefElem')) {
    const name = (edit.defname ?? '').toLowerCase();
    const mustExist = edit.defaction === 'DEFELEM_SET' || edit.defaction === 'DEFELEM_DROP';
    if (mustExist && !edited.has(name))
      throw new SluiceError(SqlState.undefinedObject, `option "${name}" not found`);
    if (!mustExist && edited.has(name)) {
      throw new SluiceError(SqlState.duplicateObject, `option "${name}" provided more than once`);
    }
    if (edit.defaction === 'DEFELEM_DROP') edited.delete(name);
    else edited.set(name, optionText(edit) ?? 'true');
  }
  return Object.fromEntries(edited);
}

/** Checks each option by itself. Whether one is missing shows only when a table puts them together. */
export function checkOptions(connector: TableConnector, options: RawOptions, subject: string): void {
  try {
    for (const [name, value] of Object.entries(options)) {
      if (!readsEnvironment(connector, name, value))
        parseOption(name, findOption(connector.options, name), value);
    }
  } catch (error) {
    throw SluiceError.from(error).within(subject);
  }
}
