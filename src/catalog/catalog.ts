import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import { isRelation, type CatalogObject, type ObjectOf, type RelationObject } from './objects.js';

/** New versions by oid; `null` removes. */
export type Changes = ReadonlyMap<number, CatalogObject | null>;

/** The catalog at one moment. It never changes, so two that are the same object hold the same. */
export class Catalog {
  private names: Map<string, CatalogObject> | undefined;

  constructor(private readonly byOid: ReadonlyMap<number, CatalogObject> = new Map()) {}

  with(changes: Changes): Catalog {
    if (changes.size === 0) return this;
    const byOid = new Map(this.byOid);
    for (const [oid, object] of changes) {
      if (object) byOid.set(oid, object);
      else byOid.delete(oid);
    }
    return new Catalog(byOid);
  }

  objects(): CatalogObject[] {
    return [...this.byOid.values()];
  }

  all<Kind extends CatalogObject['kind']>(kind: Kind): ObjectOf<Kind>[] {
    return this.objects().filter((object): object is ObjectOf<Kind> => object.kind === kind);
  }

  relations(): RelationObject[] {
    return this.objects().filter(isRelation);
  }

  find(oid: number): CatalogObject | undefined {
    return this.byOid.get(oid);
  }

  /** For an oid that another object refers to. Only a session's temporary objects can outlive such a target. */
  get<Kind extends CatalogObject['kind']>(kind: Kind, oid: number): ObjectOf<Kind> {
    const object = this.byOid.get(oid);
    if (object?.kind === kind) return object as ObjectOf<Kind>;
    throw new SluiceError(SqlState.undefinedObject, `the ${kind} with oid ${oid} has been dropped`);
  }

  named<Kind extends 'role' | 'schema' | 'server' | 'stream'>(
    kind: Kind,
    name: string,
  ): ObjectOf<Kind> | undefined {
    return this.byName().get(`${kind}/${name}`) as ObjectOf<Kind> | undefined;
  }

  relationIn(schema: number, name: string): RelationObject | undefined {
    return this.byName().get(`${schema}/${name}`) as RelationObject | undefined;
  }

  /** Another object that has the same name in the same place. */
  namesake(object: CatalogObject): CatalogObject | undefined {
    const key = nameKey(object);
    return this.objects().find(
      (other) => other.oid !== object.oid && other.name === object.name && nameKey(other) === key,
    );
  }

  private byName(): Map<string, CatalogObject> {
    return (this.names ??= new Map(this.objects().map((object) => [nameKey(object), object])));
  }
}

export function changesOf(objects: readonly CatalogObject[]): Changes {
  return new Map(objects.map((object) => [object.oid, object]));
}

function nameKey(object: CatalogObject): string {
  return `${isRelation(object) ? object.schema : object.kind}/${object.name}`;
}
