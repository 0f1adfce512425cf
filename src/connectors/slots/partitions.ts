import { unescape } from 'node:querystring';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { identifierOf } from '../../formats/field-names.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Column } from '../api/column.js';
import type { Slot } from '../api/slot-connector.js';
import type { SlotSelection } from './slot-selection.js';

export const SUFFIX_KEY = '_user_defined_suffix';

export const DEFAULT_SUFFIX = 'default';

const NULL_VALUE = '__HIVE_DEFAULT_PARTITION__';

/** A folder name from which any value comes back, and with which none can leave its parent. */
export function partitionFolder(key: string, value: string | null): string {
  const escape = (text: string): string =>
    text.replace(/[\p{Cc}"#%'*/:<=>?[\\\]^{|}]|^[.~]|[ .]$/gu, (mark) =>
      Buffer.from(mark).toString('hex').toUpperCase().replace(/../g, '%$&'),
    );
  return `${escape(key)}=${value === null ? NULL_VALUE : escape(value)}`;
}

/** The `key=value` folders that slots lie in, beneath the table's path. */
export class Partitions {
  private readonly values: readonly Map<string, string | null>[];
  private readonly keys: ReadonlySet<string>;

  constructor(
    private readonly slots: readonly Slot[],
    selection: SlotSelection,
  ) {
    this.values = slots.map(({ name }) => {
      const pairs = selection.stepsOf(name).slice(0, -1).flatMap(pairOf);
      return new Map([[SUFFIX_KEY, DEFAULT_SUFFIX], ...pairs]);
    });
    this.keys = new Set(this.values.flatMap((values) => [...values.keys()]));
  }

  has(column: Column): boolean {
    return this.keys.has(keyOf(column));
  }

  /** Those of the columns that are partitions, from the outermost folder inwards. */
  among(columns: readonly Column[]): Column[] {
    return [...this.keys].flatMap((key) => columns.filter((column) => keyOf(column) === key));
  }

  /** The column's text for each slot. */
  valuesOf(column: Column): (string | null)[] {
    return this.values.map((values, index) => {
      const value = values.get(keyOf(column));
      if (value !== undefined) return value;
      const message = `file "${this.slots[index]?.name}" is in no folder ${column.name}=..., as other files are`;
      throw new SluiceError(SqlState.badCopyFileFormat, message);
    });
  }

  columns(): Column[] {
    return [...this.keys]
      .filter((key) => key !== SUFFIX_KEY)
      .map((name) => ({ name, type: typeOf(this.values.flatMap((values) => values.get(name) ?? [])) }));
  }
}

export function pairOf(folder: string): [string, string | null][] {
  const [, key, value = ''] = /^([^=]+)=(.*)$/s.exec(folder) ?? [];
  const name = identifierOf(unescape(key ?? ''));
  return name ? [[name, value === NULL_VALUE ? null : unescape(value)]] : [];
}

export function keyOf({ name, field }: Column): string {
  return identifierOf(field ?? name);
}

function typeOf(values: readonly string[]): SqlType {
  const all = (test: (value: string) => boolean): boolean => values.length > 0 && values.every(test);
  if (all((value) => /^(0|-?[1-9]\d{0,17})$/.test(value))) return { kind: 'int8' };
  const isDate = (value: string): boolean => new Date(value).toJSON() === `${value}T00:00:00.000Z`;
  return { kind: all(isDate) ? 'date' : 'text' };
}
