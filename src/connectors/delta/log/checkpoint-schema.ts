import type { ParquetField, ParquetType } from '../../../formats/parquet/parquet-schema.js';
import type { PlainKind } from '../../../types/sql-type.js';

const scalar = (kind: PlainKind): ParquetType => ({ kind: 'scalar', type: { kind } });
const fieldsOf = (types: Record<string, ParquetType>): ParquetField[] =>
  Object.entries(types).map(([name, type]) => ({ name, storedName: name, type, isNullable: true }));
const struct = (types: Record<string, ParquetType>): ParquetType => ({
  kind: 'struct',
  fields: fieldsOf(types),
});

const [text, int, long, bool] = [scalar('text'), scalar('int4'), scalar('int8'), scalar('bool')];
const texts: ParquetType = { kind: 'list', element: text, holdsNull: true };
const textMap: ParquetType = { kind: 'map', key: text, value: text, holdsNull: true };

const FILE = {
  path: text,
  partitionValues: textMap,
  size: long,
  dataChange: bool,
  deletionVector: struct({
    storageType: text,
    pathOrInlineDv: text,
    offset: int,
    sizeInBytes: int,
    cardinality: long,
  }),
};
const ADD = { ...FILE, modificationTime: long, tags: textMap, stats: text };

const ACTIONS = {
  protocol: struct({
    minReaderVersion: int,
    minWriterVersion: int,
    readerFeatures: texts,
    writerFeatures: texts,
  }),
  metaData: struct({
    id: text,
    name: text,
    description: text,
    format: struct({ provider: text, options: textMap }),
    schemaString: text,
    partitionColumns: texts,
    configuration: textMap,
    createdTime: long,
  }),
  add: struct(ADD),
  remove: struct({ ...FILE, deletionTimestamp: long, extendedFileMetadata: bool }),
  txn: struct({ appId: text, version: long, lastUpdated: long }),
  domainMetadata: struct({ domain: text, configuration: text, removed: bool }),
};

export const WRITTEN_CHECKPOINT: readonly ParquetField[] = fieldsOf(ACTIONS);

export const READ_CHECKPOINT: readonly ParquetField[] = fieldsOf({
  ...ACTIONS,
  add: struct({ ...ADD, stats_parsed: scalar('json') }),
  sidecar: struct({ path: text, sizeInBytes: long }),
});
