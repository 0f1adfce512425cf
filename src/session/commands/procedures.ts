import type { Source } from '../../catalog/sources/source-of.js';
import type { ConnectorContext } from '../../connectors/api/context.js';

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
]);
