import { afterAll } from 'vitest';
import { describeConformance } from '../support/conformance.js';
import { startFtpServer } from '../support/ftp-server.js';
import { startSluice } from '../support/sluice.js';

const [sluice, ftp] = await Promise.all([startSluice(), startFtpServer()]);
afterAll(() => Promise.all([sluice.stop(), ftp.stop()]));

const PLACES: [connector: string, glob: string, options: Record<string, string>][] = [
  ['file', '*.csv', {}],
  ['file', '*.json', {}],
  ['file', '**/*.parquet', { partition_by: 'flag' }],
  ['ftp', '*.csv.gz', { ...ftp.options, delimiter: ';', decimal_separator: ',', date_format: 'dd.MM.yyyy' }],
  ['file', '*.xlsx', {}],
  ['file', '*.xml', {}],
  ['file', '*.arrow', {}],
];

PLACES.forEach(([connector, glob, options], index) =>
  describeConformance(`${connector} with ${glob}`, {
    query: sluice.query,
    pruningColumn: { name: '_slot', type: 'text' },
    seed: index + 1,
    predicates: /xlsx|xml|arrow/.test(glob) ? 3 : 10,
    newPlace: (name) => ({ connector, options: { ...options, path: `${name}/${glob}` } }),
  }),
);
