import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { withTables } from '../../scripts/docs/fill-tables.js';
import { readPages, ROOT } from '../../scripts/docs/pages.js';
import { allConnectors } from '../../src/server/connectors.js';

const pages = readPages();
const pagesWhere = (holds: (text: string) => boolean) =>
  [...pages].flatMap(([path, text]) => (holds(text) ? path : []));

test('the generated tables are up to date, as `npm run docs` leaves them', () => {
  for (const [path, text] of withTables(pages)) expect(pages.get(path), path).toBe(text);
});

test('a table that is out of date is mended, and options without a place are noticed', () => {
  const path = 'docs/connectors/ftp.md';
  const changed = (text: string) => withTables(new Map([...pages, [path, text]])).get(path);
  const text = pages.get(path)!;
  const stale = text.replace(/^\| `proxy` .*\n/m, '');
  expect([stale === text, changed(stale)]).toEqual([false, text]);
  expect(() => changed('')).toThrow('no page has the mark <!-- generated: options of ftp -->');
});

test('each connector has a page with an example, to which the index and the README lead', () => {
  for (const { name } of allConnectors([])) {
    expect(pages.get(`docs/connectors/${name}.md`), name).toMatch(new RegExp(`(USING|WRAPPER) ${name}\\b`));
    expect(pages.get('docs/connectors/README.md')).toContain(`(${name}.md)`);
    expect(pages.get('README.md')).toContain(`(docs/connectors/${name}.md)`);
  }
});

test('each page with SQL is named by a test', () => {
  const tests = readdirSync(new URL('test', ROOT), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.ts') && !name.endsWith('pages.test.ts'))
    .map((name) => readFileSync(new URL(`test/${name}`, ROOT), 'utf8'))
    .join('');
  const names = pagesWhere((text) => /^ *```sql/m.test(text)).map((path) =>
    path.startsWith('docs/') ? path.slice('docs/'.length) : `../${path}`,
  );
  expect(names).toContain('sql.md');
  expect(names.filter((name) => !tests.includes(`'${name}'`))).toEqual([]);
});

test('no SQL stands in a block that the tests would pass over', () => {
  const isPassedOver = ([, indent, language, code]: RegExpMatchArray) =>
    /^\s*(--.*\n\s*)*(SELECT|CREATE|INSERT|UPDATE|DELETE|ALTER|CALL|EXPLAIN|GRANT|SET) /.test(code) &&
    (indent !== '' || ['', 'text'].includes(language));
  expect(
    pagesWhere((text) => [...text.matchAll(/^( *)```(\w*).*\n([^]*?)^ *```/gm)].some(isPassedOver)),
  ).toEqual([]);
});
