import {
  DuckDBTableFunction,
  INTEGER,
  type DuckDBConnection,
  type DuckDBTableFunctionBindInfo,
  type DuckDBType,
} from '@duckdb/node-api';
import { columnAt, storageType } from '../duckdb-sql/storage-type.js';
import type { SqlType } from '../types/sql-type.js';
import type { Connection } from './connection.js';

export const PLACEHOLDER_FUNCTION = 'sluice_placeholder';

/**
 * Tables that have columns but no rows and no statistics. DuckDB plans a statement over them as if they could hold
 * anything, which shows what it would ask of the real tables.
 */
export class Placeholders {
  private readonly shapes: (readonly DuckDBType[])[] = [];
  private readonly shapeIds = new Map<string, number>();

  register(setup: DuckDBConnection): void {
    setup.registerTableFunction(
      DuckDBTableFunction.create({
        name: PLACEHOLDER_FUNCTION,
        parameterTypes: [INTEGER, INTEGER],
        supportsProjectionPushdown: true,
        bindFunction: (info) => this.bind(info),
        initFunction: () => undefined,
        mainFunction: (_info, output) => void (output.rowCount = 0),
      }),
    );
  }

  /** A relation with columns of these types. In a plan, `scanId` is the function's first parameter. */
  async relation(connection: Connection, scanId: number, types: readonly SqlType[]): Promise<string> {
    const shape = `SELECT ${types.map((type) => `NULL::${storageType(type)}`).join(', ')}`;
    if (!this.shapeIds.has(shape)) {
      const columns = await connection.describe(shape);
      this.shapeIds.set(shape, this.shapes.push(columns.map(({ type }) => type)) - 1);
    }
    return `${PLACEHOLDER_FUNCTION}(${scanId}, ${this.shapeIds.get(shape)})`;
  }

  private bind(info: DuckDBTableFunctionBindInfo): void {
    this.shapes[Number(info.getParameter(1))]?.forEach((type, index) =>
      info.addResultColumn(columnAt(index), type),
    );
  }
}
