import { createHash } from 'node:crypto';
import { mkdir, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { registrationOf } from '../catalog/sources/registration-of.js';
import { sourceOf } from '../catalog/sources/source-of.js';
import type { Registration } from '../connectors/api/column.js';
import type { LeftoverNotes } from '../connectors/api/context.js';
import { SluiceError } from '../errors/sluice-error.js';
import { StatementWork } from './execution/statement-work.js';
import type { Services } from './services.js';

interface Note {
  readonly path: string;
  readonly table: string;
  readonly name: string;
}

/** A note on disk for each unfinished upload, so that the next start can remove what a crash has left at a source. */
export class Leftovers implements LeftoverNotes {
  private readonly closing = new AbortController();
  private removing: Promise<void> | undefined;

  private constructor(
    private readonly folder: string,
    /** Those of an earlier process. */
    private readonly inherited: readonly Note[],
  ) {}

  static async open(folder: string): Promise<Leftovers> {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    const notes: Note[] = [];
    for (const file of await readdir(folder)) {
      const path = join(folder, file);
      const [, table = '', name = ''] = /^(\w+) (.*)\n$/s.exec(await readFile(path, 'utf8')) ?? [];
      notes.push({ path, table, name });
    }
    return new Leftovers(folder, notes);
  }

  add(table: Registration, name: string): Promise<void> {
    return writeFile(this.pathOf(table, name), `${table.id} ${name}\n`);
  }

  delete(table: Registration, name: string): Promise<void> {
    return rm(this.pathOf(table, name), { force: true });
  }

  /** In the background, since a source may be down. */
  removeSoon(services: Services): void {
    this.removing ??= this.removeAll(services);
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.removing;
  }

  private async removeAll(services: Services): Promise<void> {
    for (const note of this.inherited) {
      try {
        await this.remove(note, services);
        await rm(note.path, { force: true });
      } catch (thrown) {
        if (this.closing.signal.aborted) return;
        services.log('warn', 'leftover not removed', {
          name: note.name,
          message: SluiceError.from(thrown).message,
        });
      }
    }
  }

  /** A table that has been dropped or changed no longer says where its leftovers are. */
  private async remove(note: Note, services: Services): Promise<void> {
    const { catalog } = services.store.latest;
    const found = catalog.all('foreign').find((table) => registrationOf(table, catalog).id === note.table);
    if (!found) return;
    const { connector, table } = sourceOf(found, found.owner, catalog, services.connectors);
    await StatementWork.during(services, this.closing.signal, async (work) =>
      connector.removeLeftover?.(table, note.name, work),
    );
  }

  private pathOf({ id }: Registration, name: string): string {
    return join(this.folder, createHash('sha256').update(`${id} ${name}`).digest('hex'));
  }
}
