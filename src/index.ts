export type { Connector } from './server/connectors.js';
export type { ResultSink } from './session/local-client.js';
export { Sluice, type SluiceOptions } from './server/sluice.js';
export { restoreBackup } from './server/backups.js';
export type { Field } from './session/contract.js';
export { rowsOf, type RowBatch, type TextRow } from './types/row-batch.js';

export type * from './connectors/api/changes.js';
export type * from './connectors/api/column.js';
export type * from './connectors/api/context.js';
export type * from './connectors/api/frames.js';
export type * from './connectors/api/listener.js';
export type * from './connectors/api/offers.js';
export * from './connectors/api/option-schema.js';
export * from './connectors/api/option-values.js';
export type * from './connectors/api/part.js';
export type { PoolRecipe } from './connectors/api/pool-keeper.js';
export type * from './connectors/api/predicate.js';
export type * from './connectors/api/row-changes.js';
export type * from './connectors/api/slot-connector.js';
export type * from './connectors/api/table-connector.js';
export type * from './connectors/api/table-function.js';
export type { ParquetField, ParquetReading, ParquetType } from './formats/parquet/parquet-schema.js';
export type * from './search/search.js';
export { SluiceError } from './errors/sluice-error.js';
export { SqlState } from './errors/sql-state.js';
export type { Limits } from './types/limits.js';
export type { Log, LogLevel } from './types/log.js';
export type { SqlType } from './types/sql-type.js';

export { conformanceChecks, type CheckName, type ConformanceCheck } from './conformance/checks.js';
export type { Connection, Network } from './conformance/faults/network.js';
export { FaultProxy, type Protocol } from './conformance/proxy/fault-proxy.js';
export { atByte, atReply, type Aim, type Fault, type Harm } from './conformance/proxy/fault.js';
export { FIXTURE_COLUMNS, type FixtureColumn } from './conformance/fixture.js';
export type { Place, Subject } from './conformance/subject.js';

export { ryft, type TermBuilder, type ValueRange } from './connectors/ryft/query/query-builder.js';
export type { Pattern, Primitive, RyftQuery } from './connectors/ryft/query/ryft-query.js';
export * from './connectors/ryft/ryft-connector.js';

export * from './connectors/nats/nats-connector.js';
