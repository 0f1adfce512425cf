import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { invalidOption } from '../../api/invalid-option.js';
import type { NatsOptions } from '../nats-options.js';
import { EVERYTHING, hasWildcard, matcherOf, patternFault, withoutIncluded } from './patterns.js';
import type { TableSubjects } from './table-subjects.js';

/** A row goes to each of the table's subjects. Where they have wildcards, its `_subject` names one that they match. */
export class PlainSubjects implements TableSubjects {
  readonly patterns: readonly string[];
  readonly routedBy: '_subject' | undefined;
  private readonly matches: (subject: string) => boolean;

  constructor({ subject, stream }: Pick<NatsOptions, 'subject' | 'stream'>) {
    if (subject === undefined && stream === undefined)
      throw new SluiceError(SqlState.fdwOptionNameNotFound, 'option "subject" or "stream" is required');
    for (const pattern of subject ?? []) {
      const fault = patternFault(pattern) ?? (pattern.includes('=>') ? 'is a replacement' : undefined);
      const hint = /=>|\.$/.test(pattern) ? 'A prefix or a replacement needs a column _key.' : undefined;
      if (fault) throw invalidOption('subject', `cannot have "${pattern}": it ${fault}`, hint);
    }
    this.patterns = withoutIncluded(subject ?? [EVERYTHING]);
    this.routedBy = this.patterns.some(hasWildcard) ? '_subject' : undefined;
    this.matches = matcherOf(this.patterns);
  }

  destinations(subject: string | null): readonly string[] {
    if (!this.routedBy) return this.patterns;
    if (subject !== null && this.matches(subject)) return [subject];
    const patterns = this.patterns.join(', ');
    if (subject !== null)
      throw new SluiceError(
        SqlState.checkViolation,
        `the subject ${JSON.stringify(subject)} does not match ${patterns}`,
      );
    throw new SluiceError(SqlState.notNullViolation, `a row needs a _subject that matches ${patterns}`, {
      hint: 'Give the column _subject a value, or the table a subject without wildcards.',
    });
  }

  keyOf(subject: string): string {
    return subject;
  }
}
