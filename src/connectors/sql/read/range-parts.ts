import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { invalidOption } from '../../api/invalid-option.js';
import type { CopyPart } from '../../api/part.js';
import type { Field } from '../database.js';
import type { RemoteColumn } from '../remote-table.js';
import type { Lease } from '../sessions/lease.js';
import type { Link } from '../sessions/link.js';
import { sql, type Sql } from '../sql.js';
import { nameOf, targetOf } from '../target.js';
import { whereClause } from './condition-of.js';
import { canBeCut, cutRanges } from './cut-ranges.js';
import { readAndEnd } from './query-part.js';

interface RangedQuery {
  readonly source: string;
  readonly filter: Sql | undefined;
  readonly column: RemoteColumn;
  readonly fields: readonly Field[];
  select(range?: Sql): Sql;
}

/** The transaction that has measured the column, and whose snapshot the other readers take. */
interface Leader {
  readonly lease: Lease;
  readonly snapshot: string | undefined;
  /** There may be fewer than there are parts. */
  readonly ranges: readonly (Sql | undefined)[];
}

/** A part for each range of a column. A part that gets no connection of its own takes its turn on the leader's. */
export function rangeParts(link: Link, query: RangedQuery): CopyPart[] {
  if (!canBeCut(query.column))
    throw invalidOption('partition_column', 'must name a number, date or timestamp column');
  const count = link.options.partitions;
  let leading: Promise<Leader> | undefined;
  let turns = Promise.resolve();
  let unfinished = count;

  async function* readOnLeader({ lease }: Leader, select: Sql): AsyncGenerator<Uint8Array> {
    const before = turns;
    let pass = (): void => undefined;
    turns = new Promise((resolve) => (pass = resolve));
    let isWhole = false;
    try {
      await before;
      yield* lease.session.read(select, query.fields);
      isWhole = true;
    } finally {
      if (!isWhole) await lease.abandon();
      pass();
    }
  }

  async function* read(index: number): AsyncGenerator<Uint8Array> {
    const leader = await (leading ??= lead(link, query).catch((error: unknown) => {
      leading = undefined;
      throw error;
    }));
    if (index < leader.ranges.length) {
      const select = query.select(leader.ranges[index]);
      const joining = index > 0 ? link.tryBegin({ access: 'read', snapshot: leader.snapshot }) : undefined;
      // The source may have no connection to spare either.
      const own = await joining?.catch(() => undefined);
      yield* own ? readAndEnd(own, select, query.fields) : failingForGood(readOnLeader(leader, select));
    }
    if (--unfinished > 0) return;
    [leading, unfinished] = [undefined, count];
    await leader.lease.rollBack();
  }

  return Array.from({ length: count }, (_, index) => ({
    kind: 'copy',
    name: `${nameOf(targetOf(link.options))}, range ${index + 1}`,
    types: query.fields.map(({ type }) => type),
    open: () => read(index),
  }));
}

async function lead(link: Link, { source, filter, column }: RangedQuery): Promise<Leader> {
  const lease = await link.begin({ access: 'read' });
  try {
    const snapshot = await lease.session.shareSnapshot?.();
    const [[least = null, most = null] = []] = await lease.session.query(
      sql`SELECT min(${column.selected}), max(${column.selected}) FROM ${source} AS t${whereClause([filter])}`,
    );
    return { lease, snapshot, ranges: cutRanges(column, least, most, link.options.partitions) };
  } catch (error) {
    await lease.rollBack();
    throw error;
  }
}

/** The snapshot is lost with the leader, and a second try would mix rows of two moments. */
async function* failingForGood(bytes: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  try {
    yield* bytes;
  } catch (thrown) {
    const { code, message, details } = SluiceError.from(thrown, SqlState.fdwError);
    throw new SluiceError(code, message, { ...details, transient: false });
  }
}
