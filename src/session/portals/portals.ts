import type { Spool } from '../../engine/spool.js';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { overLimit, type Limits } from '../../types/limits.js';
import type { Portal } from './portal.js';

/** A session's portals and SQL cursors, which share their names. */
export class Portals {
  private readonly byName = new Map<string, { readonly portal: Portal; readonly serial: number }>();
  private made = 0;

  constructor(private readonly limits: Limits) {}

  find(name: string): Portal | undefined {
    return this.byName.get(name)?.portal;
  }

  get(name: string, noun: 'portal' | 'cursor'): Portal {
    const portal = this.find(name);
    if (portal) return portal;
    throw new SluiceError(SqlState.invalidCursorName, `${noun} "${name}" does not exist`);
  }

  named(): [string, Portal][] {
    return [...this.byName].filter(([name]) => name !== '').map(([name, { portal }]) => [name, portal]);
  }

  /** The unnamed portal takes the place of the last one. */
  async add(name: string, portal: Portal): Promise<void> {
    if (name === '') await this.close(name);
    if (this.byName.has(name))
      throw new SluiceError(SqlState.duplicateCursor, `cursor "${name}" already exists`);
    if (name !== '' && this.byName.size - Number(this.byName.has('')) >= this.limits.cursors)
      throw overLimit('too many cursors are open', 'cursors', this.limits);
    this.byName.set(name, { portal, serial: ++this.made });
  }

  async close(name: string): Promise<void> {
    const portal = this.find(name);
    this.byName.delete(name);
    await portal?.close();
  }

  /** A query shows the data as it was when it was bound, so none may still be waiting to run when that changes. */
  async startQueries(): Promise<void> {
    for (const { portal } of this.byName.values()) {
      if (portal.prepared.command?.onlyReads && !portal.hasStarted) await portal.outcome();
    }
  }

  mark(): number {
    return this.made;
  }

  /** Closes those that were made after the mark. */
  async closeSince(mark: number): Promise<void> {
    for (const [name, { serial }] of this.byName) if (serial > mark) await this.close(name);
  }

  /** Frees the rows of those that were made after the mark, when nothing may read them any more. */
  async releaseSince(mark: number): Promise<void> {
    for (const { portal, serial } of this.byName.values()) if (serial > mark) await portal.close();
  }

  /** At COMMIT: closes all but the cursors WITH HOLD, and computes those to their end. */
  async keepHeld(spool: Spool): Promise<void> {
    for (const [name, { portal }] of this.byName) if (!portal.traits.hold) await this.close(name);
    for (const { portal } of this.byName.values()) await (await portal.outcome()).rows?.detach(spool);
  }
}
