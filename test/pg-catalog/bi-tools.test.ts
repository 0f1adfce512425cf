import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { afterAll, beforeAll, test } from 'vitest';
import { startSluice, type TestSluice } from '../support/sluice.js';
import { TOOL_QUERIES, checkToolQuery, prepareShop } from './tool-queries.js';

let sluice: TestSluice;
let analyst: Awaited<ReturnType<TestSluice['connect']>>;

beforeAll(async () => {
  sluice = await startSluice();
  await writeFile(join(sluice.fileRoot, 'clicks.csv'), 'page,at\n');
  await prepareShop(await sluice.connect(), "USING file WITH (path = 'clicks.csv')");
  analyst = await sluice.connect({ user: 'analyst', password: 'p' });
});
afterAll(() => sluice.stop());

test.for(TOOL_QUERIES)('$title', (query) => checkToolQuery(analyst, query));
