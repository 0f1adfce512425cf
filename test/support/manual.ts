import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import type { TextRow } from '../../src/types/row-batch.js';

/** A page of the docs. A code block may name, after its language, the file that it stands for. */
export function manualPage(name: string) {
  const text = readFileSync(new URL(`../../docs/${name}`, import.meta.url), 'utf8');
  const blocks = [...text.matchAll(/^```(\w+)(?: (\S+))?\n(.*?)^```/gms)].map(([, language, file, code]) => ({
    language,
    file,
    code,
  }));
  return {
    text,
    blocks,
    files: Object.fromEntries(blocks.filter(({ file }) => file).map(({ file, code }) => [file, code])),
    /** Runs each statement, and expects the rows that the `-->` lines after it show. */
    async expectShownRows(query: (sql: string) => Promise<readonly TextRow[]>) {
      const script = blocks.flatMap(({ language, code }) => (language === 'sql' ? code : [])).join('');
      expect(script).toContain('-->');
      for (const [, sql, shown] of script.matchAll(/(.*?;)\n((?:--> [^\n]*\n)*)/gs)) {
        expect((await query(sql)).map((row) => `--> ${row.join(' | ')}\n`).join(''), sql).toBe(shown);
      }
    },
  };
}
