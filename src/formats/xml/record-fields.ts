import { identifierOf } from '../field-names.js';
import { badFile } from '../file-error.js';
import type { FileColumn } from '../opened-file.js';
import { NESTED_MARK, type XmlField } from './xml-field.js';
import type { XmlNode } from './xml-parser.js';

const MOST_FIELDS = 5000;
const SAMPLE_SIZE = 200;

/** Turns records into rows, and gathers their fields as they appear. */
export class RecordFields {
  readonly fields = new Map<string, XmlField>();
  /** Whether each column is an array, by its identifier. */
  private readonly wanted: ReadonlyMap<string, boolean>;
  private readonly plans = new Map<string, { isWanted: boolean; isArray: boolean; leadsOn: boolean }>();

  constructor(columns: readonly FileColumn[]) {
    this.wanted = new Map(
      columns.map(({ name, field, type }) => [identifierOf(field ?? name), type.kind === 'array']),
    );
  }

  rowOf(record: XmlNode): string[] {
    const row: string[] = [];
    if (record.text.trim() !== '') this.put(row, '#text', [{ ...record, children: [] }]);
    this.putChildren(row, '', [record], true);
    return row;
  }

  /** What lies deeper than a child and its attributes becomes a field only if a column asks for it. */
  private putChildren(row: string[], prefix: string, parents: readonly XmlNode[], takesAll: boolean): void {
    for (const [name, nodes] of groupByName(parents.flatMap(({ children }) => children))) {
      const path = prefix + name;
      const { isWanted, leadsOn } = this.planOf(path);
      const isPlain = nodes.every(({ children }) => children.every(isAttribute));
      if (takesAll || isWanted)
        this.put(row, path, isPlain ? nodes.map((node) => ({ ...node, children: [] })) : nodes);
      const hasAttributes = takesAll && isPlain && nodes.some(({ children }) => children.length > 0);
      if (hasAttributes || leadsOn) this.putChildren(row, `${path}/`, nodes, hasAttributes);
    }
  }

  private put(row: string[], name: string, nodes: readonly XmlNode[]): void {
    const field = this.fieldOf(name);
    const values = nodes.map(valueOf);
    const [first = null] = values;
    field.repeats ||= values.length > 1;
    field.nests ||= nodes.some(({ children }) => children.length > 0);
    const value = values.length > 1 ? values : this.planOf(name).isArray ? listOf(first) : first;
    if (value === null) return;
    row[field.index] = typeof value === 'string' ? value : NESTED_MARK + JSON.stringify(value);
    if (typeof value === 'string' && field.sample.length < SAMPLE_SIZE) field.sample.push(value.slice(0, 50));
  }

  private fieldOf(name: string): XmlField {
    let field = this.fields.get(name);
    if (field) return field;
    if (this.fields.size === MOST_FIELDS) throw badFile(`its records have more than ${MOST_FIELDS} fields`);
    field = { name, index: this.fields.size, repeats: false, nests: false, sample: [] };
    this.fields.set(name, field);
    return field;
  }

  private planOf(path: string): { isWanted: boolean; isArray: boolean; leadsOn: boolean } {
    let plan = this.plans.get(path);
    if (plan) return plan;
    const id = identifierOf(path);
    const leadsOn = [...this.wanted.keys()].some((column) => column.startsWith(`${id}_`));
    plan = { isWanted: this.wanted.has(id), isArray: this.wanted.get(id) ?? false, leadsOn };
    this.plans.set(path, plan);
    return plan;
  }
}

type Value = string | null | Value[] | { [name: string]: Value };

function valueOf({ children, text, isNil }: XmlNode): Value {
  if (children.length === 0) return isNil ? null : text;
  const members = [...groupByName(children)].map(([name, nodes]): [string, Value] => {
    const values = nodes.map(valueOf);
    return [name, values.length > 1 ? values : (values[0] ?? null)];
  });
  return Object.fromEntries(text.trim() === '' ? members : [...members, ['#text', text]]);
}

/** The items that one element gives an array column: those that it wraps, those that it spells in JSON, or itself. */
function listOf(value: Value): Value {
  if (value === null || value === '') return null;
  if (typeof value === 'string') return /^\[[^]*\]$/.test(value) ? value : [value];
  const [only, another] = Object.values(value);
  return only !== undefined && another === undefined ? [only].flat() : [value];
}

function groupByName(nodes: readonly XmlNode[]): Map<string, XmlNode[]> {
  const groups = new Map<string, XmlNode[]>();
  for (const node of nodes) {
    if (!groups.get(node.name)?.push(node)) groups.set(node.name, [node]);
  }
  return groups;
}

function isAttribute({ name }: XmlNode): boolean {
  return name.startsWith('@');
}
