// tsc leaves the output of a source that has been moved or deleted, and the package would ship it.
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';

const NOT_COMPILED = ['.tsbuildinfo', 'node_modules'];

function prune(folder) {
  for (const entry of readdirSync(join('dist', folder), { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (NOT_COMPILED.includes(path)) continue;
    const source = join('src', path.replace(/\.(js|d\.ts)$/, '.ts'));
    if (!existsSync(source)) rmSync(join('dist', path), { recursive: true });
    else if (entry.isDirectory()) prune(path);
  }
}

prune('');
