import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import type { TextRow } from '../../src/types/row-batch.js';
import { withClause, type Options } from './store-tables.js';

type Query = (sql: string) => Promise<readonly TextRow[]>;

/** A statement ends its line with a semicolon, or with that and a comment. */
const STATEMENT = /(.*?;)(?: +--[^\n]*)?\n((?:--> [^\n]*\n)*)/gs;

/** A page of the docs. A code block may name, after its language, the file that it stands for. */
export function manualPage(name: string) {
  const text = readFileSync(new URL(`../../docs/${name}`, import.meta.url), 'utf8');
  const blocks = [...text.matchAll(/^```(\w+)(?: (\S+))?\n(.*?)^```/gms)].map(([, language, file, code]) => ({
    language,
    file,
    code,
  }));
  const codeIn = (wanted: string) =>
    blocks.flatMap(({ language, code }) => (language === wanted ? code : []));
  return {
    text,
    blocks,
    files: Object.fromEntries(blocks.filter(({ file }) => file).map(({ file, code }) => [file, code])),
    /** The SQL blocks, for a test that must treat them differently. */
    scripts: codeIn('sql'),
    /** The `console` blocks: what was typed at psql's prompts, and the lines that came back. */
    transcripts: codeIn('console').map((code) => ({
      typed: [...code.matchAll(/^sluice[=-]# (.*\n)/gm)].map(([, line]) => line).join(''),
      printed: code.replace(/^sluice[=-]# .*\n/gm, ''),
    })),
    /** Runs all of the page's SQL. */
    expectShownRows: (query: Query) => expectShownRows(codeIn('sql').join(''), query),
  };
}

/** Runs each statement, and expects the rows that the `-->` lines after it show. */
export async function expectShownRows(script: string, query: Query) {
  expect(script).toContain('-->');
  expect(
    script
      .replace(STATEMENT, '')
      .replace(/^-- .*/gm, '')
      .trim(),
    'follows the last statement',
  ).toBe('');
  for (const [, sql, shown] of script.matchAll(STATEMENT)) {
    expect((await query(sql)).map((row) => `--> ${row.join(' | ')}\n`).join(''), sql).toBe(shown);
  }
}

/**
 * Leads an example to a test's own server: `options` replace or join those of each `WITH (...)`, and one that is undefined
 * is taken out. A registration of any other form is refused, since it would go to the address that the page shows.
 */
export function redirected(query: Query, options: Options): Query {
  return (sql) => {
    if (!/\b(USING|SERVER|OPTIONS)\b/i.test(sql)) return query(sql);
    const [clause = '', list] = /WITH \(((?:\s*\w+ = '[^']*',?)+)\)/.exec(sql) ?? [];
    if (!list) throw new Error(`cannot redirect ${sql}`);
    const shown = Object.fromEntries(
      [...list.matchAll(/(\w+) = '([^']*)'/g)].map(([, name, value]) => [name, value]),
    );
    return query(sql.replace(clause, () => withClause({ ...shown, ...options })));
  };
}
