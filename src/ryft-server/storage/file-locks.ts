import { EventEmitter, once } from 'node:events';
import { parseDuration } from '../go-values.js';

/** What to do about a busy file: use it anyway, leave it out, or wait so many milliseconds. */
export type ShareMode = 'ignore' | 'skip' | number;

type Access = 'read' | 'write';

const LONGEST_WAIT_MS = 30_000;

export function parseShareMode(text: string): ShareMode {
  const mode = text.trim().toLowerCase();
  if (mode === 'ignore' || mode === 'force-ignore') return 'ignore';
  if (mode === 'skip' || mode === 'skip-busy') return 'skip';
  const wait = mode === '' ? 0 : parseDuration(mode.replace(/^wait-(up-to-)?/, ''));
  if (wait > LONGEST_WAIT_MS) throw new Error('bad timeout: cannot be greater than 30s');
  return wait;
}

/** Keeps searches and uploads of one file apart. As on an appliance, two uploads do not exclude each other. */
export class FileLocks {
  private readonly holders = new Map<string, { readonly access: Access; count: number }>();
  private readonly releases = new EventEmitter().setMaxListeners(0);

  /** Gives the function that releases the lock, or nothing if the file stayed busy. */
  async acquire(
    place: string,
    access: Access,
    mode: ShareMode,
    signal: AbortSignal,
  ): Promise<(() => void) | undefined> {
    if (mode === 'ignore') return () => undefined;
    const deadline = Date.now() + (mode === 'skip' ? 0 : mode);
    while ((this.holders.get(place)?.access ?? access) !== access) {
      if (Date.now() >= deadline) return undefined;
      await this.nextRelease(deadline - Date.now(), signal);
    }
    const holder = this.holders.get(place) ?? { access, count: 0 };
    holder.count++;
    this.holders.set(place, holder);
    return () => {
      if (--holder.count > 0) return;
      this.holders.delete(place);
      this.releases.emit('change');
    };
  }

  private async nextRelease(limitMs: number, signal: AbortSignal): Promise<void> {
    const timer = setTimeout(() => this.releases.emit('change'), limitMs);
    try {
      await once(this.releases, 'change', { signal });
    } finally {
      clearTimeout(timer);
    }
  }
}
