import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { ryftOptions } from '../../../src/connectors/ryft/ryft-options.js';
import { threeNodes } from './three-nodes.js';
import { useSluice } from './use-sluice.js';

const sluice = useSluice();
const MANUAL = readFileSync('docs/ryft.md', 'utf8');
const BLOCKS = [...MANUAL.matchAll(/^```(\w+)(?: (\S+))?\n(.*?)^```/gms)].map(([, language, file, text]) => ({
  language,
  file,
  text,
}));

it('runs the SQL of the manual, which gives the rows that it shows', async () => {
  const { urls } = await threeNodes(
    Object.fromEntries(BLOCKS.filter(({ file }) => file).map(({ file, text }) => [file, text])),
  );
  const script = BLOCKS.flatMap(({ language, text }) => (language === 'sql' ? text : []))
    .join('')
    .replace(/http:\/\/ryft-([abc]):8765/g, (_, letter) => urls['abc'.indexOf(letter)]);
  const statements = [...script.matchAll(/(.*?;)\n((?:--> [^\n]*\n)*)/gs)];
  expect(statements.length).toBeGreaterThan(25);
  for (const [, sql, shown] of statements) {
    expect((await sluice.query(sql)).map((row) => `--> ${row.join(' | ')}\n`).join(''), sql).toBe(shown);
  }
});

it('runs the JavaScript of the manual, which prints what it shows', () => {
  for (const { text } of BLOCKS.filter(({ language }) => language === 'js')) {
    const printed = execFileSync(process.execPath, ['--input-type=module', '--eval', text], {
      encoding: 'utf8',
    });
    expect(printed).toBe(/^\/\/ (.*\n)/m.exec(text)?.[1] ?? '');
  }
});

it('names every option', () => {
  expect(Object.keys(ryftOptions).filter((name) => !MANUAL.includes(`\`${name}\``))).toEqual([]);
});
