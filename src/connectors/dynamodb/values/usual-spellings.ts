import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { DynamodbClient } from '../client/dynamodb-client.js';
import { sampleItems } from '../client/read-pages.js';
import type { TableSchema } from '../client/table-schema.js';
import type { Binding } from './binding.js';

const SAMPLE_SIZE = 10;

/** How the table's first items spell each column's attribute. A role that may not Scan gets the columns' own names. */
export async function usualSpellings(
  client: DynamodbClient,
  schema: TableSchema,
  bindings: readonly Binding[],
): Promise<string[]> {
  const sample = bindings.every(({ isExact }) => isExact)
    ? []
    : await sampleItems(client, schema, SAMPLE_SIZE).catch((error: unknown) => {
        if (SluiceError.from(error).code === SqlState.insufficientPrivilege) return [];
        throw error;
      });
  return bindings.map((binding) => binding.usualSpelling(sample));
}
