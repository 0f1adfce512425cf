import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { escapeRegex } from '../../../formats/escape-regex.js';
import { invalidOption } from '../../api/invalid-option.js';
import type { NatsOptions } from '../nats-options.js';
import { EVERYTHING, hasWildcard, patternFault, withoutIncluded } from './patterns.js';
import type { TableSubjects } from './table-subjects.js';

/** Each of the table's subjects makes one of the row's `_key`: as a prefix, or by the replacement `left=>right`. */
export class KeyedSubjects implements TableSubjects {
  readonly routedBy = '_key';
  readonly patterns: readonly string[] | undefined;
  private readonly entries: readonly string[];
  private readonly makers: readonly ((key: string) => string)[];

  constructor({ subject, stream }: Pick<NatsOptions, 'subject' | 'stream'>) {
    this.entries = subject ?? [''];
    this.makers = this.entries.map((entry) => (entry.includes('=>') ? replacing(entry) : prefixing(entry)));
    // Only a prefix of whole tokens tells which subjects are the table's, and what their keys were.
    if (subject?.every((entry) => entry.endsWith('.') && !entry.includes('=>')))
      this.patterns = withoutIncluded(subject.map((prefix) => `${prefix}>`));
    else if (!subject && stream !== undefined) this.patterns = [EVERYTHING];
  }

  destinations(key: string | null): readonly string[] {
    if (key === null) throw new SluiceError(SqlState.notNullViolation, 'the column _key cannot be NULL');
    return this.makers.map((make) => make(key));
  }

  keyOf(subject: string): string {
    return subject.slice(this.entries.find((prefix) => subject.startsWith(prefix))?.length);
  }
}

function prefixing(prefix: string): (key: string) => string {
  const fault = patternFault(`${prefix}key`) ?? (hasWildcard(prefix) ? 'has a wildcard' : undefined);
  if (fault) throw invalidOption('subject', `cannot have "${prefix}" as the prefix of _key: it ${fault}`);
  return (key) => prefix + key;
}

/** In `left`, a `*` is any run without a dot, and all else stands for itself. Its first match is replaced. */
function replacing(entry: string): (key: string) => string {
  const [left = '', right = '', more] = entry.split('=>').map((side) => side.trim());
  if (more !== undefined) throw invalidOption('subject', `cannot have "${entry}": it has more than one =>`);
  // More would let a long key keep the matcher busy for minutes.
  if (/\*[^.]*\*/.test(left))
    throw invalidOption('subject', `cannot have "${entry}": it has two * in one token`);
  const regex = new RegExp(left.split('*').map(escapeRegex).join('[^.]*'));
  return (key) => key.replace(regex, () => right);
}
