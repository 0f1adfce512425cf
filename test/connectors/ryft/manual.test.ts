import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { manualPage } from '../../support/manual.js';
import { threeNodes } from './three-nodes.js';
import { useSluice } from './use-sluice.js';

const sluice = useSluice();
const manual = manualPage('connectors/ryft.md');

it('runs the SQL of the manual, which gives the rows that it shows', async () => {
  const { urls } = await threeNodes(manual.files);
  await manual.expectShownRows((sql) =>
    sluice.query(sql.replace(/http:\/\/ryft-([abc]):8765/g, (_, letter) => urls['abc'.indexOf(letter)])),
  );
});

it('runs the JavaScript of the manual, which prints what it shows', () => {
  for (const { code } of manual.blocks.filter(({ language }) => language === 'js')) {
    const printed = execFileSync(process.execPath, ['--input-type=module', '--eval', code], {
      encoding: 'utf8',
    });
    expect(printed).toBe(/^\/\/ (.*\n)/m.exec(code)?.[1] ?? '');
  }
});
