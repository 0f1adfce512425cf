import { isTemporary } from '../../catalog/built-in.js';
import type { Commit } from '../../catalog/catalog-store.js';
import type { Catalog, Changes } from '../../catalog/catalog.js';
import type { CatalogObject } from '../../catalog/objects.js';

/** The transaction's changes, and the versions that it made them from. */
export interface DraftMark {
  readonly changes: Changes;
  readonly temporary: Changes;
  readonly originals: readonly CatalogObject[];
}

/** What a session lays over the committed catalog: its temporary objects, and its transaction's changes. */
export class CatalogDraft {
  private current: DraftMark = { changes: new Map(), temporary: new Map(), originals: [] };
  private latest:
    { readonly base: Catalog; readonly draft: DraftMark; readonly catalog: Catalog } | undefined;

  over(base: Catalog): Catalog {
    if (this.latest?.base !== base || this.latest.draft !== this.current) {
      const { changes, temporary } = this.current;
      this.latest = { base, draft: this.current, catalog: base.with(temporary).with(changes) };
    }
    return this.latest.catalog;
  }

  temporaryObjects(): CatalogObject[] {
    return [...this.current.temporary.values()].filter((object) => object !== null);
  }

  /** `base` is the committed catalog that the statement saw. */
  change(object: CatalogObject, isRemoved: boolean, base: Catalog): void {
    const { changes, originals } = this.current;
    if (isTemporary(object)) {
      const temporary = new Map(this.current.temporary).set(object.oid, object);
      if (isRemoved) temporary.delete(object.oid);
      this.current = { ...this.current, temporary };
      return;
    }
    const original = changes.has(object.oid) ? undefined : base.find(object.oid);
    this.current = {
      ...this.current,
      changes: new Map(changes).set(object.oid, isRemoved ? null : object),
      originals: original ? [...originals, original] : originals,
    };
  }

  asCommit(): Pick<Commit, 'changes' | 'originals'> {
    return { changes: this.current.changes, originals: this.current.originals };
  }

  /** The changes are in the committed catalog now. */
  committed(): void {
    if (this.current.changes.size > 0) this.current = { ...this.current, changes: new Map(), originals: [] };
  }

  mark(): DraftMark {
    return this.current;
  }

  returnTo(mark: DraftMark): void {
    this.current = mark;
  }
}
