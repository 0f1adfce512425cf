import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { TableSubjects } from './table-subjects.js';

/** For a table that is to be read. */
export function readPatterns({ patterns }: TableSubjects): readonly string[] {
  if (patterns) return patterns;
  throw new SluiceError(SqlState.objectNotInPrerequisiteState, 'the table can only publish', {
    hint: 'A table with a column _key can be read if each of its subjects is a prefix that ends in a dot.',
  });
}
