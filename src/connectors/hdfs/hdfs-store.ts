import { posix } from 'node:path';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { ListRequest, Slot, SlotStore } from '../api/slot-connector.js';
import type { EncodedFile } from '../api/table-connector.js';
import { putByLink } from '../slots/put-by-link.js';
import { parseJson } from '../web/parse-json.js';
import { strangeReply } from '../web/refusal.js';
import { absolute, type NameNode } from './name-node.js';

interface FileStatus {
  /** Empty where a file itself is listed. */
  readonly pathSuffix: string;
  readonly type: string;
  readonly length: number;
  readonly modificationTime: number;
}

interface Listing {
  readonly FileStatuses: { readonly FileStatus: readonly FileStatus[] };
}

interface Batch {
  readonly DirectoryListing: {
    readonly partialListing: Listing;
    readonly remainingEntries: number;
  };
}

export class HdfsStore implements SlotStore {
  constructor(private readonly nameNode: NameNode) {}

  async *list(request: ListRequest): AsyncGenerator<Slot> {
    yield* await this.walk(request.path, request);
  }

  async *fetch({ name }: Slot): AsyncGenerator<Uint8Array> {
    yield* (await this.nameNode.send('download it', { method: 'GET', name, query: { op: 'OPEN' } })).body;
  }

  async put(name: string, body: EncodedFile): Promise<void> {
    const query = { op: 'CREATE', overwrite: 'true' };
    await (
      await this.nameNode.send(`upload to "${posix.dirname(name)}"`, { method: 'PUT', name, query, body })
    ).discard();
  }

  async rename(name: string, to: string): Promise<void> {
    // With an option, a rename that fails is an error. Without one, it would be a success that says "false".
    const query = { op: 'RENAME', destination: absolute(to), renameoptions: 'OVERWRITE' };
    const action = `rename a file to "${to}"`;
    const reply = await this.nameNode.send(action, { method: 'PUT', name, query });
    // HttpFS knows no such option.
    if (parseJson<{ boolean: boolean }>(await reply.text())?.boolean === false)
      throw new SluiceError(
        SqlState.ioError,
        `could not ${action}: the server refuses, as HttpFS does to replace a file`,
      );
  }

  putIfAbsent(to: string, content: EncodedFile): Promise<boolean> {
    return putByLink(this, to, content, async (name) => {
      const query = { op: 'RENAME', destination: absolute(to) };
      const reply = await this.nameNode.send(`rename a file to "${to}"`, { method: 'PUT', name, query });
      if (parseJson<{ boolean: boolean }>(await reply.text())?.boolean) return true;
      // The reply gives no reason, so this fails unless the name is taken.
      await this.statuses(to);
      return false;
    });
  }

  async remove(name: string): Promise<void> {
    const action = `remove "${name}"`;
    const reply = await this.nameNode.send(action, { method: 'DELETE', name, query: { op: 'DELETE' } });
    if (parseJson<{ boolean: boolean }>(await reply.text())?.boolean) return;
    throw new SluiceError(SqlState.undefinedFile, `could not ${action}: no such file`);
  }

  private async walk(path: string, request: ListRequest): Promise<Slot[]> {
    const found = (await this.statuses(path)).map(async ({ pathSuffix, type, length, modificationTime }) => {
      const name = posix.join(path, pathSuffix);
      if (type !== 'DIRECTORY') return [{ name, size: length, modified: new Date(modificationTime) }];
      return request.wantsFolder(name) ? this.walk(name, request) : [];
    });
    return (await Promise.all(found)).flat();
  }

  private async statuses(name: string): Promise<readonly FileStatus[]> {
    const action = `list "${name || '/'}"`;
    const all: FileStatus[] = [];
    for (;;) {
      const startAfter = all.at(-1)?.pathSuffix;
      // Hadoop decodes this parameter twice, and would go on from another name.
      if (startAfter?.includes('%')) return this.statusesAtOnce(action, name);
      const query = { op: 'LISTSTATUS_BATCH', startAfter };
      const reply = await this.nameNode
        .send(action, { method: 'GET', name, query })
        .catch((error: unknown) => {
          if (SluiceError.from(error).code !== SqlState.invalidParameterValue) throw error;
        });
      // Older versions of Hadoop do not know the operation.
      if (!reply) return this.statusesAtOnce(action, name);
      const batch = parseJson<Batch>(await reply.text())?.DirectoryListing;
      if (!batch) throw strangeReply(action, "WebHDFS's listing");
      for (const status of batch.partialListing.FileStatuses.FileStatus) all.push(status);
      if (!(batch.remainingEntries > 0)) return all;
    }
  }

  private async statusesAtOnce(action: string, name: string): Promise<readonly FileStatus[]> {
    const reply = await this.nameNode.send(action, { method: 'GET', name, query: { op: 'LISTSTATUS' } });
    const listing = parseJson<Listing>(await reply.text())?.FileStatuses;
    if (!listing) throw strangeReply(action, "WebHDFS's listing");
    return listing.FileStatus;
  }
}
