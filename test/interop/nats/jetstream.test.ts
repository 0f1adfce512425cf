import { afterAll, beforeAll, describe } from 'vitest';
import { describeConformance } from '../../support/conformance.js';
import { startSluice, type TestSluice } from '../../support/sluice.js';
import { startNats, type TestNats } from './servers.js';

let sluice: TestSluice;
beforeAll(async () => void (sluice = await startSluice()));
afterAll(() => sluice.stop());

describe.each(['2.9', 'current'] as const)('server %s', (version) => {
  let nats: TestNats;
  beforeAll(async () => void (nats = await startNats({ version })));
  afterAll(() => nats.stop());

  describeConformance('nats', {
    query: (sql) => sluice.query(sql),
    async newPlace(name) {
      await nats.addStream(name, [name]);
      const format = version === '2.9' ? 'csv' : 'json';
      return { connector: 'nats', options: { url: nats.url, stream: name, subject: name, format } };
    },
    pruningColumn: { name: '_seq', type: 'bigint' },
    predicates: 10,
  });
});
