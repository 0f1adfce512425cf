import type { Source } from '../../catalog/sources/source-of.js';
import type { ConnectorContext } from '../../connectors/api/context.js';
import type { VacuumRequest } from '../../connectors/api/table-connector.js';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';

export interface Procedure {
  /** How many arguments may follow the table's name. */
  readonly extraArguments: number;
  /** Gives nothing if the table's connector has no such thing. */
  run(source: Source, args: readonly string[], context: ConnectorContext): Promise<void> | undefined;
}

export const PROCEDURES: ReadonlyMap<string, Procedure> = new Map<string, Procedure>([
  [
    'sluice.create_source',
    { extraArguments: 0, run: ({ connector, table }, _, context) => connector.create?.(table, context) },
  ],
  [
    'sluice.drop_source',
    { extraArguments: 0, run: ({ connector, table }, _, context) => connector.drop?.(table, context) },
  ],
  [
    'sluice.vacuum',
    {
      extraArguments: 2,
      run: ({ connector, table }, args, context) => connector.vacuum?.(table, vacuumRequest(args), context),
    },
  ],
]);

function vacuumRequest([hours, word]: readonly string[]): VacuumRequest {
  if (/^\d+(\.\d+)?$/.test(hours ?? '0') && (word ?? 'force') === 'force')
    return {
      retention: hours === undefined ? undefined : Number(hours) * 3_600_000,
      force: word !== undefined,
    };
  throw new SluiceError(
    SqlState.invalidParameterValue,
    "sluice.vacuum takes a number of hours, and then the word 'force'",
  );
}
