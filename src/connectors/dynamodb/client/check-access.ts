import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { strangeReply } from '../../web/refusal.js';
import type { DynamodbClient } from './dynamodb-client.js';
import { schemaOf } from './table-schema.js';

/** Finds the table if the options name one, and otherwise asks for the first name in the list of tables. */
export async function checkAccess(client: DynamodbClient): Promise<string> {
  const reached = `reached DynamoDB at ${client.url.origin}`;
  if (client.options.table !== undefined)
    return `${reached}, and found table "${(await schemaOf(client)).name}"`;
  try {
    const { TableNames } = await client.call('ListTables', { Limit: 1 });
    if (!TableNames) throw strangeReply('run ListTables', "DynamoDB's");
    return reached;
  } catch (error) {
    // Many policies allow only certain tables. DynamoDB looks at them after it has accepted the signature.
    if (SluiceError.from(error).code !== SqlState.insufficientPrivilege) throw error;
    return `${reached}; the key is valid, but may not list tables`;
  }
}
