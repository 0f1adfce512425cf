#!/usr/bin/env node
// Each running DuckDB query holds a thread of Node's pool, whose size is fixed before the first ES module loads.
process.env.UV_THREADPOOL_SIZE ??= '128';
void import('../dist/cli/main.js');
