import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { Column } from '../../api/column.js';
import { ATTRIBUTE, isFields, type Fields, type FieldValue, type RecordFormat } from './field-value.js';

const MOST_REMEMBERED = 10_000;

/** The name that a column looks for. A dot leads into a nested field, and `@` marks an XML attribute. */
export function wantedName({ name, field }: Column, format: RecordFormat): string {
  return format === 'xml' ? (field ?? name).replace(/(?<=^|\.)@/g, ATTRIBUTE) : (field ?? name);
}

/** Whether a stored name may stand for a wanted one. In XML it may be an attribute, or have a namespace prefix. */
export function answersTo(stored: string, wanted: string, column: Column, format: RecordFormat): boolean {
  const fold = (name: string): string => (column.field === undefined ? name.toLowerCase() : name);
  const local = stored.replace(/^(-?)[^:]*:/, '$1');
  const forms = format === 'xml' ? [stored, local, local.replace(/^-/, '')] : [stored];
  return forms.some((form) => fold(form) === fold(wanted));
}

/** Finds one column's field in record after record. */
export class FieldFinder {
  /** The stored names that the column has been found under, by wanted name. */
  readonly spellings = new Map<string, Set<string>>();
  private readonly verdicts = new Map<string, Map<string, boolean>>();
  private readonly wanted: string;

  constructor(
    readonly column: Column,
    private readonly format: RecordFormat,
  ) {
    this.wanted = wantedName(column, format);
  }

  /** A path that leads through a repeated field gives an array. */
  find(value: FieldValue | undefined, wanted = this.wanted): FieldValue | undefined {
    if (Array.isArray(value)) return value.flatMap<FieldValue>((item) => this.find(item, wanted) ?? []);
    if (!isFields(value)) return undefined;
    const whole = this.child(value, wanted);
    const dot = wanted.indexOf('.');
    if (whole !== undefined || dot < 0) return whole;
    return this.find(this.child(value, wanted.slice(0, dot)), wanted.slice(dot + 1));
  }

  private child(fields: Fields, wanted: string): FieldValue | undefined {
    const name = Object.hasOwn(fields, wanted) ? wanted : this.otherSpelling(fields, wanted);
    if (name === undefined) return undefined;
    const seen = this.spellings.get(wanted);
    if (seen) seen.add(name);
    else this.spellings.set(wanted, new Set([name]));
    return fields[name];
  }

  private otherSpelling(fields: Fields, wanted: string): string | undefined {
    const verdicts = this.verdicts.get(wanted) ?? new Map<string, boolean>();
    this.verdicts.set(wanted, verdicts);
    const names = Object.keys(fields).filter((name) => {
      let verdict = verdicts.get(name);
      if (verdict === undefined) {
        verdict = answersTo(name, wanted, this.column, this.format);
        if (verdicts.size < MOST_REMEMBERED) verdicts.set(name, verdict);
      }
      return verdict;
    });
    if (names.length < 2) return names[0];
    const elements = names.filter((name) => !name.startsWith(ATTRIBUTE));
    if (elements.length === 1) return elements[0];
    throw new SluiceError(SqlState.ambiguousColumn, `the record has both "${names[0]}" and "${names[1]}"`, {
      hint: 'Name one of them with the column option "field".',
    });
  }
}
