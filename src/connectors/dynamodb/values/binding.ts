import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { identifierOf } from '../../../formats/field-names.js';
import type { Column } from '../../api/column.js';
import type { AttributeValue, Item } from '../client/protocol.js';
import type { KeyAttribute, TableSchema } from '../client/table-schema.js';

const MOST_REMEMBERED = 10_000;

/** Which attribute a column stands for. */
export class Binding {
  /** The attribute's name, or the one that is tried first. */
  readonly attribute: string;
  /** No other spelling counts. Otherwise each item may have its own, so the whole of it must be fetched. */
  readonly isExact: boolean;
  readonly key?: KeyAttribute;
  private readonly verdicts = new Map<string, boolean>();

  constructor(
    readonly column: Column,
    private readonly siblings: readonly Column[],
    { keys, defined, projected = [] }: TableSchema,
  ) {
    const known = [...keys.map(({ name }) => name), ...defined, ...projected];
    const exact =
      column.field ??
      known.find((name) => name === column.name) ??
      known.find((name) => this.answersTo(name));
    this.attribute = exact ?? column.name;
    this.isExact = exact !== undefined;
    this.key = keys.find(({ name }) => name === exact);
  }

  /** How the item spells the attribute, if it has it. */
  spellingIn(item: Item): string | undefined {
    if (Object.hasOwn(item, this.attribute)) return this.attribute;
    const [first, second] = this.isExact ? [] : Object.keys(item).filter((name) => this.answersTo(name));
    if (second === undefined) return first;
    throw new SluiceError(SqlState.ambiguousColumn, `an item has both "${first}" and "${second}"`, {
      hint: 'Name one of them with the column option "field".',
    });
  }

  valueIn(item: Item): AttributeValue | undefined {
    const name = this.spellingIn(item);
    return name === undefined ? undefined : item[name];
  }

  /** The spelling of the first item that has the attribute. */
  usualSpelling(sample: readonly Item[]): string {
    if (this.isExact) return this.attribute;
    const names = sample.flatMap((item) => Object.keys(item));
    return names.includes(this.attribute)
      ? this.attribute
      : (names.find((name) => this.answersTo(name)) ?? this.attribute);
  }

  private answersTo(name: string): boolean {
    let verdict = this.verdicts.get(name);
    if (verdict === undefined) {
      const isTaken = this.siblings.some((other) => (other.field ?? other.name) === name);
      verdict =
        !isTaken && (identifierOf(name) || name) === (identifierOf(this.column.name) || this.column.name);
      if (this.verdicts.size < MOST_REMEMBERED) this.verdicts.set(name, verdict);
    }
    return verdict;
  }
}

export function bindingsOf(columns: readonly Column[], schema: TableSchema): Binding[] {
  return columns.map((column) => new Binding(column, columns, schema));
}
