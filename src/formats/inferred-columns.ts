import { FREE_SCALE, MAX_PRECISION } from '../duckdb-sql/storage-type.js';
import { typeName, type SqlType } from '../types/sql-type.js';
import { columnNames, identifierOf } from './field-names.js';
import { typeOfTraits } from './infer-type.js';
import type { FileColumn, OpenedFile } from './opened-file.js';

interface Seen {
  readonly field?: string;
  readonly isUnnamed: boolean;
  traits: number;
  type?: SqlType;
}

/** Each kind holds the values of those before it in its list. */
const LADDERS: readonly (readonly SqlType['kind'][])[] = [
  ['int2', 'int4', 'int8', 'numeric', 'float4', 'float8'],
  ['date', 'timestamp', 'timestamptz'],
];

/** Gathers the columns of several files. */
export class InferredColumns {
  private readonly seen = new Map<string, Seen>();

  get hasValues(): boolean {
    return [...this.seen.values()].some(({ traits, type }) => traits !== 0 || type !== undefined);
  }

  add({ fields, binding }: OpenedFile, traits: readonly number[]): void {
    const spellings = fields.map(({ name }) => name);
    const identifiers = spellings.map(identifierOf);
    const count = (texts: readonly string[], text?: string): number =>
      texts.filter((each) => each === text).length;
    for (const [index, name] of columnNames(spellings).entries()) {
      const [spelling = '', identifier, type] = [spellings[index], identifiers[index], fields[index]?.type];
      // Where the name alone would not find the field again, whatever its place, the column spells it out.
      const isUnclear = identifier === '' || count(identifiers, identifier) > 1;
      const canSpell = count(spellings, spelling) === 1 && (spelling !== '' || binding === 'keys');
      const field = isUnclear && canSpell ? spelling : undefined;
      const seen = this.seen.get(name) ?? {
        field,
        isUnnamed: binding === 'header' && spelling === '',
        traits: 0,
      };
      seen.traits |= traits[index] ?? 0;
      seen.type = type && seen.type ? commonType(seen.type, type) : (type ?? seen.type);
      this.seen.set(name, seen);
    }
  }

  /** A column without a name or a value is only a delimiter at the end of each line. */
  columns(): FileColumn[] {
    return [...this.seen]
      .filter(([, { isUnnamed, traits, type }]) => !isUnnamed || traits !== 0 || type)
      .map(([name, { field, traits, type }]) => {
        const shown = typeOfTraits(traits);
        return {
          name,
          type: type && traits !== 0 ? commonType(type, shown) : (type ?? shown),
          ...(field === undefined ? {} : { field }),
        };
      });
  }
}

function commonType(a: SqlType, b: SqlType): SqlType {
  if (typeName(a) === typeName(b)) return a;
  if (a.kind === 'jsonb' || b.kind === 'jsonb') return { kind: 'jsonb' };
  const ladder = LADDERS.find((kinds) => kinds.includes(a.kind) && kinds.includes(b.kind));
  if (!ladder) return { kind: 'text' };
  const wider = ladder.indexOf(a.kind) > ladder.indexOf(b.kind) ? a : b;
  if (wider.kind === 'float4') return { kind: 'float8' };
  if (wider.kind !== 'numeric') return wider;
  const scales = [a, b].map((type) => (type.kind === 'numeric' ? (type.scale ?? FREE_SCALE) : 0));
  return { kind: 'numeric', precision: MAX_PRECISION, scale: Math.max(...scales) };
}
