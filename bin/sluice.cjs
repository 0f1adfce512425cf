#!/usr/bin/env node
// Each running DuckDB query holds a thread of Node's pool, whose size is fixed before the first ES module loads.
process.env.UV_THREADPOOL_SIZE ??= '128';
import('../dist/cli/main.js').catch((error) => {
  if (error.code !== 'ERR_MODULE_NOT_FOUND' || !error.url?.endsWith('/dist/cli/main.js')) throw error;
  console.error(
    'Sluice is not built. In a clone, run `npm run build`. From git, install it without --ignore-scripts.',
  );
  process.exitCode = 1;
});
