import { writeFileSync } from 'node:fs';
import { withTables } from './docs/fill-tables.js';
import { readPages, ROOT } from './docs/pages.js';

const pages = readPages();
for (const [path, text] of withTables(pages)) {
  if (text === pages.get(path)) continue;
  writeFileSync(new URL(path, ROOT), text);
  console.log(`Updated ${path}`);
}
