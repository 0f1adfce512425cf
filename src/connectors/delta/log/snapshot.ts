import { damagedTable } from '../damaged-table.js';
import {
  fileKey,
  type Action,
  type Add,
  type DomainMetadata,
  type Metadata,
  type Protocol,
  type Remove,
  type Transaction,
} from './actions.js';
import { assertReadable, mappingOf } from './reader-features.js';
import { TableSchema } from './table-schema.js';

/** A table at one version. There is none of a table that Sluice cannot read. */
export class Snapshot {
  readonly protocol: Protocol;
  readonly metadata: Metadata;
  readonly schema: TableSchema;
  readonly files: readonly Add[];
  readonly tombstones: readonly Remove[];
  readonly transactions = new Map<string, Transaction>();
  readonly domains = new Map<string, DomainMetadata>();

  /** Replays the actions, of which the last on each subject counts. */
  constructor(
    readonly version: number,
    actions: readonly Action[],
  ) {
    const files = new Map<string, Action>();
    for (const action of actions) {
      const { add, remove, txn, domainMetadata } = action;
      const file = add ?? remove;
      if (file) files.set(fileKey(file), action);
      if (txn) this.transactions.set(txn.appId, txn);
      if (domainMetadata) this.domains.set(domainMetadata.domain, domainMetadata);
    }
    const protocol = actions.findLast((action) => action.protocol)?.protocol;
    const metadata = actions.findLast((action) => action.metaData)?.metaData;
    if (!protocol || !metadata)
      throw damagedTable(`version ${version} has no ${protocol ? 'schema' : 'protocol'}`);
    assertReadable(protocol, metadata);
    this.protocol = protocol;
    this.metadata = metadata;
    this.schema = new TableSchema(metadata, mappingOf(protocol, metadata));
    this.files = [...files.values()].flatMap(({ add }) => add ?? []);
    this.tombstones = [...files.values()].flatMap(({ remove }) => remove ?? []);
  }

  property(name: string): string | undefined {
    return this.metadata.configuration?.[`delta.${name}`] ?? undefined;
  }

  isOn(property: string): boolean {
    return this.property(property)?.toLowerCase() === 'true';
  }
}
