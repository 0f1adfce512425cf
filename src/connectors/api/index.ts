// `sluice-sql/connector`. Each name is listed, so that a new export of a file does not become public unnoticed.
export { SluiceError, type ErrorDetails } from '../../errors/sluice-error.js';
export { SqlState } from '../../errors/sql-state.js';
export type { FormatName, FormatOptions } from '../../formats/format-options.js';
export type { BadRow } from '../../formats/opened-file.js';
export type { ParquetField, ParquetReading, ParquetType } from '../../formats/parquet/parquet-schema.js';
export type {
  AmountNotation,
  Limit,
  Notation,
  RangeSearch,
  RegexSearch,
  Search,
  TextSearch,
} from '../../search/search.js';
export type { TextRow } from '../../types/row-batch.js';
export type { SqlType } from '../../types/sql-type.js';
export type { Changes, ChangesRequest, StreamStart } from './changes.js';
export type { Column, Registration, Table } from './column.js';
export type { ConnectorContext, LeftoverNotes, LocalFiles } from './context.js';
export { evenPieces, type Division, type Piece } from './division.js';
export type { FieldSource, FieldSummary, Frame, Frames, Summary, WrittenFile } from './frames.js';
export type { Listener, ListenerStatus } from './listener.js';
export type { Aggregate, AggregateRequest, SortKey, Top } from './offers.js';
export {
  optional,
  required,
  withDefault,
  type Option,
  type OptionRole,
  type OptionSchema,
  type OptionsOf,
} from './option-schema.js';
export { duration, flag, integer, oneOf, text } from './option-values.js';
export type { BytesPart, CopyPart, Part, RowsChunk, RowsPart } from './part.js';
export type { PoolRecipe } from './pool-keeper.js';
export type { Comparison, Constant, Predicate } from './predicate.js';
export type { ChangeRequest, TableWrite } from './row-changes.js';
export type { ListRequest, Slot, SlotConnector, SlotStore } from './slot-connector.js';
export type {
  Description,
  EncodedFile,
  EncodeOptions,
  InsertRequest,
  PartVersion,
  RemoveRequest,
  RowSet,
  Scan,
  ScanRequest,
  SourceTable,
  StreamBatch,
  TableConnector,
  VacuumRequest,
} from './table-connector.js';
export type { FunctionCall, TableFunction } from './table-function.js';
