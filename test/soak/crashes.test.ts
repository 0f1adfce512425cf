import { expect, test } from 'vitest';
import { surviveCrashes } from '../server/crashes.js';

// Each round has a new server, so that checking all that was written stays quick.
test.each([1, 2, 3, 4, 5, 6, 7, 8])('kill -9 at 25 seeded points, round %i of 8', async (round) => {
  const commits = await surviveCrashes(25, 100 + round);
  console.log(`${commits} commits`);
  expect(commits).toBeGreaterThanOrEqual(25);
});
