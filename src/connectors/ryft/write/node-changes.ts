import { SluiceError } from '../../../errors/sluice-error.js';
import type { StreamBatch } from '../../api/table-connector.js';
import { removeFolder, rename, upload, type Upload } from '../client/change-files.js';
import { entryAt } from '../client/read-files.js';
import type { RyftNode } from '../client/ryft-node.js';
import type { RyftOptions } from '../ryft-options.js';
import { joinPath, splitPath } from '../sources/file-pattern.js';
import { retrying } from './retrying.js';

type Undo = (changes: NodeChanges) => Promise<void>;

/** What one commit does to one node, with the means to take it back. */
export class NodeChanges {
  private readonly undos: Undo[] = [];
  private stagedCount = 0;

  /** `stage` is a hidden folder of the commit's own, for new files that are not whole yet and old ones set aside. */
  constructor(
    readonly node: RyftNode,
    readonly options: RyftOptions,
    private readonly stage: string,
    readonly batch?: StreamBatch,
  ) {}

  retrying<Result>(step: (isRetry: boolean) => Promise<Result>): Promise<Result> {
    return retrying(this.node, this.options.retries, step);
  }

  upload(target: Omit<Upload, 'local'>, content: Buffer): Promise<void> {
    return upload(this.node, { ...target, local: this.options.local }, content);
  }

  /** A fresh name in the stage. A rename cannot change the extension, so it has that of `path`. */
  stagedName(path: string): string {
    return joinPath(this.stage, `${this.stagedCount++}-${splitPath(path).name.slice(-100)}`);
  }

  /** Say how to take a change back before making it, as one that seems to fail may have been made. */
  onUndo(undo: Undo): void {
    this.undos.unshift(undo);
  }

  async move(kind: 'file' | 'catalog', from: string, to: string): Promise<void> {
    this.onUndo(async (changes) => {
      if (await changes.retrying(() => changes.hasMoved(from, to))) await changes.rename(kind, to, from);
    });
    await this.rename(kind, from, to);
  }

  /** Deletes what an attempt that was killed has left in the stage. */
  clearStage(): Promise<void> {
    return this.retrying(() => removeFolder(this.node, this.stage, this.options));
  }

  /** Deletes the stage. The commit stands whether that works or not. */
  async finish(): Promise<void> {
    if (this.stagedCount === 0) return;
    await removeFolder(this.node.detached(), this.stage, this.options).catch(() => undefined);
  }

  /** Gives a note for the user if the node could not be put back as it was. The stage is then kept. */
  async undo(): Promise<string | undefined> {
    const detached = new NodeChanges(this.node.detached(), this.options, this.stage);
    try {
      for (const undo of this.undos) await undo(detached);
    } catch (error) {
      const kept = this.options.overwrite
        ? ` Files that were to be replaced may lie in "${this.stage}".`
        : '';
      return `Rows may remain on ${this.node.url}: ${SluiceError.from(error).message}.${kept}`;
    }
    await this.finish();
    return undefined;
  }

  private rename(kind: 'file' | 'catalog', from: string, to: string): Promise<void> {
    return this.retrying(async (isRetry) => {
      if (!isRetry || !(await this.hasMoved(from, to))) await rename(this.node, kind, from, to, this.options);
    });
  }

  private async hasMoved(from: string, to: string): Promise<boolean> {
    return !(await entryAt(this.node, from)) && (await entryAt(this.node, to)) !== undefined;
  }
}
