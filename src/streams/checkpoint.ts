import type { TableColumn } from '../catalog/objects.js';
import { quoteText } from '../duckdb-sql/quote.js';
import type { Connection } from '../engine/connection.js';
import type { StreamEvent } from '../session/stream-control.js';

const TABLE = 'sluice_checkpoints';

/** How far a stream has come. It is stored as JSON, so its shape is part of the data directory's format. */
export interface Checkpoint {
  /** The source's own account of what has been read. */
  readonly position?: string;
  readonly batches: number;
  /** In milliseconds since 1970. */
  readonly lastBatchTime?: number;
  /** Those that have reached the sink. */
  readonly rows: number;
  /** The last batch, while its rows wait in the outbox. */
  readonly pending?: PendingBatch;
  readonly lastWarning?: StreamEvent;
}

export interface PendingBatch {
  readonly commitId: string;
  readonly rowCount: number;
  /** The sink's, when the batch was made. */
  readonly columns: readonly TableColumn[];
  /** What the sink's connector has kept for its next attempt. */
  readonly notes?: Readonly<Record<string, string>>;
}

export const FIRST_CHECKPOINT: Checkpoint = { batches: 0, rows: 0 };

/** By the stream's id. */
export async function readCheckpoints(connection: Connection): Promise<Map<string, Checkpoint>> {
  await connection.run(
    `CREATE TABLE IF NOT EXISTS ${TABLE} (stream VARCHAR NOT NULL, checkpoint VARCHAR NOT NULL)`,
  );
  const rows = await connection.all(`SELECT stream, checkpoint FROM ${TABLE}`);
  return new Map(rows.map(([id, text]) => [id as string, JSON.parse(text as string) as Checkpoint]));
}

export async function readCheckpoint(connection: Connection, id: string): Promise<Checkpoint> {
  const [row] = await connection.all(`SELECT checkpoint FROM ${TABLE} WHERE stream = ${quoteText(id)}`);
  return row ? (JSON.parse(row[0] as string) as Checkpoint) : FIRST_CHECKPOINT;
}

/** The DuckDB table with the rows of the pending batch, in their order. It exists only while there is one. */
export function outboxOf(id: string): string {
  return `outbox_${id.replaceAll('-', '')}`;
}

/** Statements for one transaction. Without a checkpoint, they remove all that the stream has stored. */
export function storeSql(id: string, checkpoint?: Checkpoint): string {
  const change = checkpoint
    ? `MERGE INTO ${TABLE} USING (VALUES (${quoteText(id)}, ${quoteText(JSON.stringify(checkpoint))})) AS new(stream, checkpoint)
       USING (stream) WHEN MATCHED THEN UPDATE SET checkpoint = new.checkpoint WHEN NOT MATCHED THEN INSERT`
    : `DELETE FROM ${TABLE} WHERE stream = ${quoteText(id)}`;
  return checkpoint?.pending ? change : `${change}; DROP TABLE IF EXISTS ${outboxOf(id)}`;
}
