import { existsSync, readFileSync, realpathSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { LONGEST_TIMER_MS } from '../../types/length-of-time.js';
import { messageOf } from '../api-error.js';

/** Kept in the root. Clients can neither see nor touch a name that starts like this. */
export const LIFETIMES_FILE = '.ryft-lifetimes';

/** Deletes files when their time is up. As on an appliance, a lifetime belongs to a name and ignores renames. */
export class Lifetimes {
  private readonly file: string;
  private readonly deadlines: Map<string, number>;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly root: string) {
    this.file = path.join(root, LIFETIMES_FILE);
    const saved = existsSync(this.file) ? readFileSync(this.file, 'utf8') : '[]';
    try {
      this.deadlines = new Map(JSON.parse(saved) as [string, number][]);
    } catch (error) {
      throw new Error(`${this.file} is damaged: ${messageOf(error)}`);
    }
    this.sweep();
  }

  /** Replaces any earlier lifetime of the place. */
  set(place: string, lifetimeMs: number): void {
    this.deadlines.set(path.relative(this.root, place), Date.now() + lifetimeMs);
    this.save();
    this.schedule();
  }

  close(): void {
    clearTimeout(this.timer);
  }

  private sweep(): void {
    const due = [...this.deadlines].filter(([, deadline]) => deadline <= Date.now());
    for (const [name] of due) this.deadlines.delete(name);
    for (const [name] of due) warnOnFailure(`delete ${name}`, () => this.remove(name));
    if (due.length > 0) warnOnFailure('save its lifetimes', () => this.save());
    this.schedule();
  }

  private remove(name: string): void {
    const place = path.join(this.root, name);
    if (!existsSync(place)) return;
    // A folder on the way may have become a link since.
    const folder = path.relative(this.root, realpathSync(path.dirname(place)));
    if (folder.split(path.sep)[0] !== '..') rmSync(place);
  }

  private schedule(): void {
    clearTimeout(this.timer);
    const soonest = [...this.deadlines.values()].reduce((a, b) => Math.min(a, b), Infinity);
    if (soonest === Infinity) return;
    this.timer = setTimeout(
      () => this.sweep(),
      Math.min(Math.max(0, soonest - Date.now()), LONGEST_TIMER_MS),
    ).unref();
  }

  private save(): void {
    writeFileSync(`${this.file}.new`, JSON.stringify([...this.deadlines]));
    renameSync(`${this.file}.new`, this.file);
  }
}

function warnOnFailure(task: string, act: () => void): void {
  try {
    act();
  } catch (error) {
    process.emitWarning(`The Ryft server could not ${task}: ${messageOf(error)}`);
  }
}
