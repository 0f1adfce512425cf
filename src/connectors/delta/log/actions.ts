import { unescape } from 'node:querystring';
import { damagedTable } from '../damaged-table.js';
import { actionFault } from './action-fault.js';

/* The lines of a Delta log, under the protocol's own names. Writers give null for what is absent, or leave it out. */

export interface Protocol {
  readonly minReaderVersion: number;
  readonly minWriterVersion: number;
  readonly readerFeatures?: readonly string[] | null;
  readonly writerFeatures?: readonly string[] | null;
}

export interface Metadata {
  readonly id: string;
  readonly format: { readonly provider: string; readonly options?: object };
  readonly schemaString: string;
  readonly partitionColumns: readonly string[];
  readonly configuration?: Readonly<Partial<Record<string, string>>> | null;
  readonly createdTime?: number;
}

export interface DeletionVector {
  readonly storageType: string;
  readonly pathOrInlineDv: string;
  readonly offset?: number | null;
  readonly sizeInBytes: number;
  readonly cardinality: number;
}

export interface FileAction {
  /** A URI. */
  readonly path: string;
  readonly dataChange?: boolean | null;
  readonly partitionValues?: Readonly<Partial<Record<string, string | null>>> | null;
  readonly deletionVector?: DeletionVector | null;
}

export interface Add extends FileAction {
  readonly size: number;
  readonly modificationTime: number;
  readonly stats?: string | null;
  /** What some checkpoints have in place of `stats`, as JSON. */
  readonly stats_parsed?: string | null;
}

export interface Remove extends FileAction {
  readonly deletionTimestamp?: number | null;
  readonly extendedFileMetadata?: boolean;
  readonly size?: number;
}

export interface Transaction {
  readonly appId: string;
  readonly version: number;
  readonly lastUpdated?: number;
}

export interface DomainMetadata {
  readonly domain: string;
  readonly removed: boolean;
}

export interface CommitInfo {
  readonly timestamp?: number;
  readonly inCommitTimestamp?: number;
  readonly operation?: string;
  readonly operationParameters?: Readonly<Record<string, string>>;
  readonly readVersion?: number;
  readonly isBlindAppend?: boolean;
  readonly engineInfo?: string;
  readonly txnId?: string;
}

export interface Action {
  readonly protocol?: Protocol;
  readonly metaData?: Metadata;
  readonly add?: Add;
  readonly remove?: Remove;
  readonly txn?: Transaction;
  readonly domainMetadata?: DomainMetadata;
  readonly commitInfo?: CommitInfo;
  readonly sidecar?: { readonly path: string; readonly sizeInBytes: number };
}

export function parseActions(bytes: Buffer, name: string): Action[] {
  const text = bytes.toString();
  if (text.trim() === '') throw damagedTable(`file "${name}" is empty`);
  return text.split('\n').flatMap((line, index) => {
    if (line.trim() === '') return [];
    const action = parsed(line);
    const fault = actionFault(action);
    if (fault) throw damagedTable(`line ${index + 1} of file "${name}" ${fault}`);
    return action as Action;
  });
}

function parsed(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}

/** Relative to the table's folder, unless it is absolute. */
export function pathOf({ path }: { readonly path: string }): string {
  return unescape(path);
}

/** Compaction moves rows to other files, and says that it changes no data. A writer that says nothing may have. */
export function changesData(file: FileAction | undefined): file is FileAction {
  return Boolean(file) && file?.dataChange !== false;
}

/** Tells one state of a file from another, in which other rows are deleted. */
export function fileKey(file: FileAction): string {
  const { storageType, pathOrInlineDv, offset } = file.deletionVector ?? {};
  return [pathOf(file), storageType, pathOrInlineDv, offset].join('\n');
}
