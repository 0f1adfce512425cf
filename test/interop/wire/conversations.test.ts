import { afterAll, beforeAll, test } from 'vitest';
import { startPostgres, type Postgres } from '../../support/postgres.js';
import { RawClient } from '../../support/raw-client.js';
import { CONVERSATIONS, expectConversation } from '../../wire/conversation.js';

let postgres: Postgres;

beforeAll(async () => {
  postgres = await startPostgres();
});
afterAll(() => postgres.stop());

// The core suite holds Sluice to the same replies.
test.each(CONVERSATIONS)('PostgreSQL answers as recorded: %s', async (_, lines) => {
  await expectConversation(await RawClient.connect(postgres.port, { user: 'postgres' }), lines);
});
