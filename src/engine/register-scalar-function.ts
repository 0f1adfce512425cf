import {
  BIGINT,
  BOOLEAN,
  DOUBLE,
  DuckDBScalarFunction,
  VARCHAR,
  type DuckDBConnection,
} from '@duckdb/node-api';
import { raisedMessage } from '../duckdb-sql/raise.js';
import type { ScalarFunction, ScalarValue } from '../duckdb-sql/scalar-function.js';
import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';

const TYPES = { VARCHAR, BIGINT, DOUBLE, BOOLEAN };

/** For the rows of one call, up to 2,048. Meanwhile the server hears nobody, not even a cancel request. */
const MOST_MS = 5000;

export function registerScalarFunction(setup: DuckDBConnection, definition: ScalarFunction): void {
  const compute = definition.compute as (...values: ScalarValue[]) => ScalarValue | null;
  setup.registerScalarFunction(
    DuckDBScalarFunction.create({
      name: definition.name,
      parameterTypes: definition.parameters.map((name) => TYPES[name]),
      returnType: TYPES[definition.returns],
      mainFunction: (info, input, output) => {
        try {
          const start = performance.now();
          const columns = definition.parameters.map((_, index) => input.getColumnVector(index));
          // A row at a time: all may point to one huge text, of which each would get a copy.
          for (let index = 0, count = input.rowCount; index < count; index++) {
            if (performance.now() - start > MOST_MS) throw tooSlow();
            const row = columns.map((column) => column.getItem(index) as ScalarValue | null);
            output.setItem(index, row.includes(null) ? null : compute(...(row as ScalarValue[])));
          }
          output.flush();
        } catch (error) {
          info.setError(raisedMessage(SluiceError.from(error)));
        }
      },
    }),
  );
}

function tooSlow(): SluiceError {
  return new SluiceError(SqlState.programLimitExceeded, 'a function takes too long for values of this size');
}
