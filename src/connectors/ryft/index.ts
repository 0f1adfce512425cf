// `sluice-sql/ryft`.
export type { Partitioner, PartitionerFactory, PartitionerSetup } from './cluster/partitioner.js';
export { ryft, type TermBuilder, type ValueRange } from './query/query-builder.js';
export type { Pattern, Primitive, RyftQuery } from './query/ryft-query.js';
export { createRyftConnector, ryftConnector, type RyftConnectorSetup } from './ryft-connector.js';
