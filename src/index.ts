// `sluice-sql`: the server, and all that the package's other entries export.
export { restoreBackup } from './server/backups.js';
export type { Connector } from './server/connectors.js';
export type { InitScript } from './server/init-scripts.js';
export { Sluice, type SluiceOptions } from './server/sluice.js';
export type { Field } from './session/contract.js';
export type { ResultSink } from './session/local-client.js';
export type { Limits } from './types/limits.js';
export type { Log, LogLevel } from './types/log.js';
export { rowsOf, type RowBatch } from './types/row-batch.js';
export type { WireOptions as ListenOptions } from './wire/wire-server.js';

export * from './conformance/index.js';
export * from './connectors/api/index.js';
export * from './connectors/nats/index.js';
export * from './connectors/ryft/index.js';
