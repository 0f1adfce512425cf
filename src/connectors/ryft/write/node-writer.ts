import type { StoredFile } from '../sources/match-files.js';
import { livePart, stagedPart } from './add-part.js';
import { appendToFile, firstOfFile } from './append-to-file.js';
import { heldDelivery, type Delivery } from './delivery.js';
import { isReplaced, type Destination } from './destination.js';
import { nameOf } from './file-names.js';
import { newFile, publishedFile } from './new-file.js';
import type { NodeChanges } from './node-changes.js';

/** One node's share of a commit. */
export class NodeWriter {
  private readonly deliveries: Delivery[] = [];
  private stagedCatalog: string | undefined;

  /** `existing` are the table's files on the node. */
  constructor(
    readonly changes: NodeChanges,
    private readonly destination: Destination,
    private readonly existing: readonly StoredFile[],
  ) {}

  /** Starts a file or part, and gives the function that takes its bytes. */
  open(mark: string, header: string): (chunk: Buffer) => Promise<void> {
    const delivery = this.deliveryOf(mark);
    this.deliveries.push(delivery);
    let lead = this.appendedFile()?.length ? '' : header;
    return (chunk) => {
      const bytes = lead === '' ? chunk : Buffer.concat([Buffer.from(lead), chunk]);
      lead = '';
      return delivery.write(bytes);
    };
  }

  async publish(): Promise<void> {
    const { changes, destination, stagedCatalog } = this;
    const deliver = async (): Promise<void> => {
      for (const delivery of this.deliveries) await delivery.publish();
    };
    // A catalog in the stage is filled before anything is set aside.
    if (stagedCatalog !== undefined) await deliver();
    for (const { kind, path } of this.existing.filter((file) =>
      isReplaced(file, destination, changes.options),
    )) {
      await changes.move(kind, path, changes.stagedName(path));
    }
    if (stagedCatalog === undefined || destination.kind !== 'catalog') return deliver();

    await changes.move('catalog', stagedCatalog, destination.path);
    const { lifetime } = changes.options;
    const expiry = { catalog: destination.path, file: 'lifetime', lifetime };
    if (lifetime !== undefined) await changes.retrying(() => changes.upload(expiry, Buffer.alloc(0)));
  }

  private deliveryOf(mark: string): Delivery {
    const { changes, destination } = this;
    switch (destination.kind) {
      case 'new-files': {
        // An overwrite replaces what an earlier attempt wrote, like anything else.
        const published = !changes.options.overwrite && this.existing.find(({ path }) => path.includes(mark));
        return published
          ? publishedFile(changes, published.path)
          : newFile(changes, nameOf(destination.names, mark));
      }
      case 'one-file':
        return this.appendedFile()
          ? heldDelivery((content) => appendToFile(changes, destination.path, content))
          : firstOfFile(changes, newFile(changes, destination.path));
      case 'catalog': {
        const name = nameOf(destination.names, mark);
        if (!changes.options.overwrite) return livePart(changes, destination.path, name);
        const catalog = (this.stagedCatalog ??= changes.stagedName(destination.path));
        return stagedPart(changes, catalog, name);
      }
    }
  }

  private appendedFile(): StoredFile | undefined {
    return this.destination.kind === 'one-file' && !this.changes.options.overwrite
      ? this.existing[0]
      : undefined;
  }
}
