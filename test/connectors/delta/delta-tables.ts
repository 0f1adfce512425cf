import { mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import type { TestSluice } from '../../support/sluice.js';
import { storeTables, type Options } from '../../support/store-tables.js';

export const field = (name: string, type: unknown, metadata = {}, nullable = true) => ({
  name,
  type,
  nullable,
  metadata,
});
export const struct = (...fields: object[]) => ({ type: 'struct', fields });

export function metaData(fields: object[], configuration = {}, partitionColumns: string[] = []) {
  const schemaString = JSON.stringify(struct(...fields));
  return {
    metaData: {
      id: 'x',
      format: { provider: 'parquet', options: {} },
      schemaString,
      partitionColumns,
      configuration,
    },
  };
}

export function protocol(readerFeatures?: string[], writerFeatures = readerFeatures) {
  const versions = { minReaderVersion: readerFeatures ? 3 : 1, minWriterVersion: writerFeatures ? 7 : 2 };
  return { protocol: { ...versions, readerFeatures, writerFeatures } };
}

/** Delta tables in the server's file root, and their files as another program would write and read them. */
export function deltaTables(sluice: TestSluice) {
  const { table } = storeTables(sluice, 'file', { format: 'delta' });
  const logFile = (path: string, version: number, ending = '.json') =>
    join(sluice.fileRoot, path, '_delta_log', String(version).padStart(20, '0') + ending);
  const duckdb = DuckDBInstance.create().then((instance) => instance.connect());
  return {
    logFile,
    table: (path: string, columns = '', options: Options = {}) => table({ path, ...options }, columns),
    async rows(path: string, columns: string, options: Options = {}) {
      return sluice.query(`SELECT * FROM ${await table({ path, ...options }, columns)} ORDER BY 1`);
    },
    async commit(path: string, version: number, ...actions: object[]) {
      await mkdir(join(sluice.fileRoot, path, '_delta_log'), { recursive: true });
      await writeFile(logFile(path, version), actions.map((action) => JSON.stringify(action)).join('\n'));
    },
    async actions(path: string, version: number, kind: string) {
      const lines = (await readFile(logFile(path, version), 'utf8')).trim().split('\n');
      return lines.flatMap((line) => JSON.parse(line)[kind] ?? []);
    },
    /** Writes a query's rows as a data file, and gives the action that adds it. */
    async add(path: string, name: string, query: string, more = {}, copyOptions = '') {
      const file = join(sluice.fileRoot, path, name);
      await mkdir(join(file, '..'), { recursive: true });
      await (await duckdb).run(`COPY (${query}) TO '${file}' (FORMAT parquet ${copyOptions})`);
      const { length: size } = await readFile(file);
      return {
        add: { path: name, partitionValues: {}, size, modificationTime: 0, dataChange: true, ...more },
      };
    },
    async dataFiles(path: string) {
      const names = await readdir(join(sluice.fileRoot, path), { recursive: true });
      return names.filter((name) => name.endsWith('.parquet') && !name.includes('_delta_log')).sort();
    },
    /** How many files a query would fetch. */
    async filesKept(query: string) {
      const [[plan]] = await sluice.query(`EXPLAIN (FORMAT JSON) ${query}`);
      return Number(/"Parts Kept": ?(\d+)/.exec(plan!)![1]);
    },
  };
}
