import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

const patience = { testTimeout: 120_000, hookTimeout: 120_000 };

export default defineConfig({
  test: {
    // A test mostly waits for the server that it started, so no core is set aside for the runner.
    maxWorkers: availableParallelism(),
    projects: [
      {
        test: {
          name: 'core',
          include: ['test/**/*.test.ts'],
          exclude: ['test/{interop,jvm,package,soak,superset}/**'],
          ...patience,
        },
      },
      { test: { name: 'interop', include: ['test/interop/**/*.test.ts'], ...patience } },
      { test: { name: 'soak', include: ['test/soak/*.test.ts'], ...patience, testTimeout: 3_600_000 } },
      {
        test: {
          name: 'package',
          include: ['test/package/*.test.ts'],
          testTimeout: 600_000,
          hookTimeout: 600_000,
        },
      },
      { test: { name: 'jvm', include: ['test/jvm/*.test.ts'], ...patience } },
      { test: { name: 'superset', include: ['test/superset/*.test.ts'], ...patience, hookTimeout: 600_000 } },
    ],
  },
});
