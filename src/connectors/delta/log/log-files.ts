import type { Slot } from '../../api/slot-connector.js';
import type { TableFolder } from '../table-folder.js';
import type { Action } from './actions.js';

/** The slots of one commit or one checkpoint. */
type Entry = readonly Slot[];

/** Spares a statement the log files that it, or the statement before it, has read. */
export class LogFiles {
  private readonly own = new Map<string, Action[]>();

  constructor(private readonly folder: TableFolder) {}

  async actionsOf(entry: Entry, read: () => Promise<Action[]>): Promise<Action[]> {
    const key = keyOf(entry);
    const actions = this.own.get(key) ?? (await this.earlier()).get(key) ?? (await read());
    this.own.set(key, actions);
    return actions;
  }

  /** Leaves these, and no others, to the next statement. Only an etag or the like tells a table from one that replaces it. */
  async remember(entries: readonly Entry[]): Promise<void> {
    const earlier = await this.earlier();
    earlier.clear();
    for (const entry of entries) {
      const actions = this.own.get(keyOf(entry));
      if (actions && entry.every(({ version }) => version !== undefined)) earlier.set(keyOf(entry), actions);
    }
  }

  private earlier(): Promise<Map<string, Action[]>> {
    return this.folder.shared('log', () => new Map<string, Action[]>());
  }
}

function keyOf(entry: Entry): string {
  return JSON.stringify(entry.map(({ name, size, modified, version }) => [name, size, modified, version]));
}
