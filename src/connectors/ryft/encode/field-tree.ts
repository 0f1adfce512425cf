import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { Column } from '../../api/column.js';
import type { FieldSurvey } from '../pushdown/field-survey.js';
import { ATTRIBUTE } from '../records/field-value.js';
import { wantedName } from '../records/find-field.js';

/** The fields of a record to write, by their stored names. */
export type FieldTree = Map<string, FieldTree | FieldLeaf>;

export interface FieldLeaf {
  readonly column: Column;
  /** Its place in a row. */
  readonly index: number;
}

/** Spells each field as the table's files do, since an appliance's schema knows it by that name alone. */
export function fieldTree(
  columns: readonly Column[],
  format: 'xml' | 'json',
  survey: FieldSurvey,
): FieldTree {
  const root: FieldTree = new Map();
  const wantedNames = columns.map((column) => wantedName(column, format));
  columns.forEach((column, index) => {
    const wanted = wantedName(column, format);
    const steps = survey.spellingsOf(column, wanted).length > 0 ? [wanted] : wanted.split('.');
    let parent = root;
    steps.forEach((step, depth) => {
      const isLeaf = depth === steps.length - 1;
      const mayBeAttribute = format === 'json' || (isLeaf && column.type.kind !== 'array');
      const spellings = survey
        .spellingsOf(column, step)
        .filter((name) => name === step || !wantedNames.includes(name))
        .filter((name) => mayBeAttribute || !name.startsWith(ATTRIBUTE));
      const name = spellings.includes(step) ? step : (spellings[0] ?? step);
      const child = parent.get(name) ?? (isLeaf ? undefined : (new Map() as FieldTree));
      if (isLeaf ? child : !(child instanceof Map)) throw sharedField(column, name);
      parent.set(name, child ?? { column, index });
      if (child instanceof Map) parent = child;
    });
  });
  return root;
}

export function sharedField({ name }: Column, field: string): SluiceError {
  return new SluiceError(
    SqlState.duplicateColumn,
    `column "${name}" cannot be written, as another column has the field "${field}" too`,
  );
}
