import type { Source } from '../catalog/sources/source-of.js';
import type { ConnectorContext } from '../connectors/api/context.js';
import type { ForeignRelation } from '../dialect/environment.js';
import { quoteText } from '../duckdb-sql/quote.js';
import type { Connection } from '../engine/connection.js';
import type { NativeFunctions } from '../engine/native-functions.js';
import type { Workspace } from '../engine/parts/workspace.js';

/** What the planner is given for one statement. */
export interface PlanningContext {
  /** The one that will run the statement. */
  readonly connection: Connection;
  readonly workspace: Workspace;
  readonly connectorContext: ConnectorContext;
  readonly functions: NativeFunctions;
  readonly pushdown: boolean;
  /** More distinct join keys than this go as a range, and a table with more rows does not count as small. */
  readonly mostKeys: number;
  /** As the engine names it. */
  readonly timeZone: string;
  /** Whether the statement has any table of DuckDB's own to read or write. */
  readonly usesLocalTables: boolean;
  sourceOf(relation: ForeignRelation): Source;
  /** Whether the transaction has changes for the relation that its source does not know of yet. */
  hasPendingChanges(relation: ForeignRelation): boolean;
  /** The names of the parts that the transaction has deleted, and that the source still has. */
  removedParts(relation: ForeignRelation): ReadonlySet<string>;
}

/** Runs the planner's own query on another connection, where its failure does not abort the user's transaction. */
export function askAside(sql: string, { workspace, timeZone }: PlanningContext): Promise<unknown[][]> {
  return workspace.database.withConnection((connection) =>
    connection.all(`SET TimeZone = ${quoteText(timeZone)}; ${sql}`, workspace.signal),
  );
}
