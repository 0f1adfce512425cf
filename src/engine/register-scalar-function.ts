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

const TYPES = { VARCHAR, BIGINT, DOUBLE, BOOLEAN };

export function registerScalarFunction(setup: DuckDBConnection, definition: ScalarFunction): void {
  const compute = definition.compute as (...values: ScalarValue[]) => ScalarValue | null;
  setup.registerScalarFunction(
    DuckDBScalarFunction.create({
      name: definition.name,
      parameterTypes: definition.parameters.map((name) => TYPES[name]),
      returnType: TYPES[definition.returns],
      mainFunction: (info, input, output) => {
        try {
          const rows = input.getRows() as (ScalarValue | null)[][];
          rows.forEach((row, index) => {
            output.setItem(index, row.includes(null) ? null : compute(...(row as ScalarValue[])));
          });
          output.flush();
        } catch (error) {
          info.setError(raisedMessage(SluiceError.from(error)));
        }
      },
    }),
  );
}
