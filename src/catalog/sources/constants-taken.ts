import type { TableConnector } from '../../connectors/api/table-connector.js';

/** The constants that a predicate holds only for a connector that asks for them. */
export type ConstantsTaken = Pick<TableConnector, 'takesUuids' | 'takesTimes'>;

export function constantsTakenBy({ takesUuids, takesTimes }: TableConnector): ConstantsTaken {
  return { takesUuids, takesTimes };
}
