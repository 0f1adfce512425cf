import { randomUUID } from 'node:crypto';
import type { Column } from '../../../src/connectors/api/column.js';
import type { ConnectorContext } from '../../../src/connectors/api/context.js';
import { parseOptions } from '../../../src/connectors/api/parse-options.js';
import { TRUE, type Predicate } from '../../../src/connectors/api/predicate.js';
import { ryftConnector } from '../../../src/connectors/ryft/ryft-connector.js';
import type { TextRow } from '../../../src/types/row-batch.js';
import type { SqlType } from '../../../src/types/sql-type.js';

/** Columns from `{ id: 'int8', tags: 'text[]' }`. */
export function columnsOf(types: Record<string, string>): Column[] {
  const typeOf = (name: string): SqlType =>
    name.endsWith('[]') ? { kind: 'array', element: typeOf(name.slice(0, -2)) } : ({ kind: name } as SqlType);
  return Object.entries(types).map(([name, type]) => ({ name, type: typeOf(type) }));
}

/** A table that is used through the connector API alone. Its scans give what the connector gives, unfiltered. */
export function directTable(
  raw: Record<string, string>,
  columns: readonly Column[],
  connector = ryftConnector,
) {
  const table = { name: 't', columns, options: parseOptions(connector.options, raw) };
  return {
    insert: (rows: readonly TextRow[], ofBatch = {}) =>
      inStatement(async (context) => {
        const request = {
          commitId: randomUUID(),
          rowCount: rows.length,
          async *rows() {
            for (let start = 0; start < rows.length; start += 2048) yield rows.slice(start, start + 2048);
          },
          encode: () => Promise.reject(new Error('Ryft records are encoded by the connector')),
          ...ofBatch,
        };
        await connector.insert?.(table, request, context);
      }),
    scan: (predicate: Predicate = TRUE) =>
      inStatement(async (context) => {
        const rows: TextRow[] = [];
        for (const part of (await connector.scan(table, { columns, predicate }, context)).parts) {
          if (part.kind === 'rows') for await (const chunk of part.read()) rows.push(...chunk.rows);
        }
        return rows;
      }),
  };
}

async function inStatement<Result>(work: (context: ConnectorContext) => Promise<Result>): Promise<Result> {
  const releases: (() => unknown)[] = [];
  const localFiles = { resolve: async (path: string) => path };
  try {
    return await work({
      signal: new AbortController().signal,
      localFiles,
      onEnd: (each) => releases.push(each),
    });
  } finally {
    for (const release of releases) await release();
  }
}
