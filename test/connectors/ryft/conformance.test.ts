import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { afterAll, beforeAll, describe } from 'vitest';
import { FIXTURE_COLUMNS } from '../../../src/conformance/fixture.js';
import { LENIENT_READINGS, STRICT_READINGS } from '../../../src/ryft-server/readings.js';
import { RyftServer } from '../../../src/ryft-server/ryft-server.js';
import { byUrl, describeConformance, networkOf } from '../../support/conformance.js';
import { useSluice } from './use-sluice.js';

const sluice = useSluice();

/** The notation of Ryft's sample data, which has whole seconds. */
const AMERICAN = { date_format: 'MM/dd/yyyy hh:mm:ss aa', subitizer: ',' };
const GERMAN = { date_format: 'dd.MM.yyyy HH:mm:ss.SSSSSS', subitizer: '.', decimal: ',', delimiter: ';' };
const WHOLE_SECONDS = FIXTURE_COLUMNS.map((column) =>
  column.name === 'seen'
    ? { ...column, values: column.values.filter((value) => !value.includes('.')) }
    : column,
);
/** A CSV file that shows a line break within a value is downloaded instead of searched. */
const ONE_LINE = FIXTURE_COLUMNS.map((column) => ({
  ...column,
  values: column.values.filter((value) => !value.includes('\n')),
}));

describe.each([
  [
    'strict',
    STRICT_READINGS,
    [
      ['xml', AMERICAN, WHOLE_SECONDS],
      ['json', {}, FIXTURE_COLUMNS],
      ['csv', GERMAN, ONE_LINE],
    ],
  ],
  [
    'lenient',
    LENIENT_READINGS,
    [
      ['xml', { record_specifier: 'xrecord' }, FIXTURE_COLUMNS],
      ['json', { ...GERMAN, record_specifier: 'jrecord' }, FIXTURE_COLUMNS],
      ['csv', { record_specifier: 'crecord' }, FIXTURE_COLUMNS],
    ],
  ],
] as const)('under the %s readings', (_, readings, variants) => {
  let root: string;
  let server: RyftServer;
  beforeAll(async () => {
    root = mkdtempSync(path.join(tmpdir(), 'ryft-conformance-'));
    server = await RyftServer.listen({ root, port: 0, readings });
  });
  afterAll(async () => {
    await server.close();
    rmSync(root, { recursive: true });
  });

  variants.forEach(([format, notation, columns], index) =>
    describeConformance(`Ryft with ${format}`, {
      query: sluice.query,
      columns,
      seed: index + (readings === STRICT_READINGS ? 1 : 11),
      predicates: 20,
      // CSV has the most requests, as its first lines come from samples.
      network:
        readings === STRICT_READINGS && format === 'csv'
          ? networkOf(sluice.running, 'http', byUrl('url'))
          : undefined,
      newPlace: (name) => {
        mkdirSync(path.join(root, name));
        const placeOf = (files: string) => ({
          connector: 'ryft',
          options: { url: server.url, files, ...notation },
        });
        return { ...placeOf(`${name}/*.${format}`), oneFile: placeOf(`${name}/all.${format}`) };
      },
    }),
  );
});
