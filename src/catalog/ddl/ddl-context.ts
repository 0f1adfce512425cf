import type { Node } from 'libpg-query';
import type { Column } from '../../connectors/api/column.js';
import type { ConnectorContext } from '../../connectors/api/context.js';
import type { Compiled } from '../../dialect/compile.js';
import type { Namespace } from '../../dialect/environment.js';
import type { Statement } from '../../dialect/parse/parse-statements.js';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { ConnectorRegistry } from '../connector-registry.js';
import type { Names } from '../names.js';
import type { CatalogNamespace } from '../namespace.js';
import type { CatalogObject, Table } from '../objects.js';
import type { Source } from '../sources/source-of.js';

/** What a statement that changes the catalog works with. All that it does belongs to the session's transaction. */
export interface DdlContext {
  readonly statement: Pick<Statement, 'text' | 'replaces'>;
  /** It stands in an init file, where CREATE redefines what exists. */
  readonly redefines: boolean;
  readonly connectors: ConnectorRegistry;
  /** These two see the changes made so far. */
  readonly names: Names;
  namespace(): CatalogNamespace;

  newOid(): number;
  put(object: CatalogObject): void;
  remove(object: CatalogObject): void;
  notice(notice: SluiceError): void;

  /** Runs DuckDB's SQL. `copied` is a table whose rows it takes over, and that nobody else may write meanwhile. */
  changeStorage(sql: string, copied?: Table): Promise<void>;
  compile(node: Node, namespace: Namespace): Promise<Compiled>;
  /** Runs an INSERT, and gives the number of rows. */
  write(node: Node, namespace: Namespace): Promise<number>;
  /** Runs a DELETE whose rows need not be counted. */
  truncate(node: Node, namespace: Namespace): Promise<void>;
  /** Runs a call to a connector, and names `subject` in its failure. */
  askSource<Result>(subject: string, call: (context: ConnectorContext) => Promise<Result>): Promise<Result>;
  inferColumns(source: Source): Promise<Column[]>;
  hasPendingRows(oid: number): boolean;
}

/** Fails with `error`, or only tells of it if the statement said IF EXISTS or IF NOT EXISTS. */
export function skipOrFail(error: SluiceError, maySkip: boolean | undefined, context: DdlContext): void {
  if (!maySkip) throw error;
  const code = error.message.endsWith('exists') ? error.code : SqlState.successfulCompletion;
  context.notice(new SluiceError(code, `${error.message}, skipping`));
}

const MISSING: readonly string[] = [
  SqlState.undefinedTable,
  SqlState.undefinedObject,
  SqlState.undefinedColumn,
  SqlState.invalidSchemaName,
];

/** What `find` finds. If that does not exist and the statement said IF EXISTS, nothing. */
export function ifExists<Found>(
  find: () => Found,
  maySkip: boolean | undefined,
  context: DdlContext,
): Found | undefined {
  try {
    return find();
  } catch (error) {
    if (!(error instanceof SluiceError) || !MISSING.includes(error.code)) throw error;
    skipOrFail(error, maySkip, context);
    return undefined;
  }
}
