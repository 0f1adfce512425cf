import { Readable } from 'node:stream';
import type { AggregateRequest } from '../../api/offers.js';
import type { RowsChunk } from '../../api/part.js';
import type { Scan } from '../../api/table-connector.js';
import { statisticsOf } from './file-bounds.js';
import type { FileSet } from './scan-files.js';

export function isPlainCount({ predicate, groups, aggregates }: AggregateRequest): boolean {
  return (
    predicate.kind === 'true' && groups.length === 0 && aggregates.every(({ column }) => column === undefined)
  );
}

/** The table's `count(*)`, if the log has that of each file. */
export function countRows({ version, files }: FileSet, { aggregates }: AggregateRequest): Scan | undefined {
  let count = 0;
  for (const file of files) {
    const { numRecords } = statisticsOf(file);
    const deleted = file.deletionVector?.cardinality ?? 0;
    if (typeof numRecords !== 'number' || !Number.isSafeInteger(numRecords) || numRecords < deleted)
      return undefined;
    count += numRecords - deleted;
  }
  const chunk: RowsChunk = { rows: [aggregates.map(() => String(count))], bytes: 0 };
  return {
    parts: [{ kind: 'rows', name: 'the log', read: () => Readable.from([chunk]) }],
    remoteQuery: `Delta version ${version}, counted from the log`,
  };
}
