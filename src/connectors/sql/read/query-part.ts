import { excerpt } from '../../../errors/excerpt.js';
import type { CopyPart } from '../../api/part.js';
import type { Dialect, Field } from '../database.js';
import type { Lease } from '../sessions/lease.js';
import type { Link } from '../sessions/link.js';
import { rendered, type Sql } from '../sql.js';
import { nameOf, targetOf } from '../target.js';

const MOST_SHOWN_LENGTH = 4000;

/** The rows of one query, read in a transaction of their own. */
export function queryPart(link: Link, query: Sql, fields: readonly Field[]): CopyPart {
  return {
    kind: 'copy',
    name: nameOf(targetOf(link.options)),
    types: fields.map(({ type }) => type),
    async *open() {
      yield* readAndEnd(await link.begin({ access: 'read' }), query, fields);
    },
  };
}

export async function* readAndEnd(
  lease: Lease,
  query: Sql,
  fields: readonly Field[],
): AsyncGenerator<Uint8Array> {
  try {
    yield* lease.session.read(query, fields);
    await lease.rollBack();
  } finally {
    await lease.abandon();
  }
}

/** For EXPLAIN. */
export function shownQuery(query: Sql, dialect: Dialect): string {
  const { text, values } = rendered(query, (number) => dialect.placeholder(number));
  const shown = values.map((value) => `'${String(value).replaceAll("'", "''")}'`);
  return shown.length > 0 ? `${shortened(text)} -- with ${shortened(shown.join(', '))}` : shortened(text);
}

function shortened(text: string): string {
  return excerpt(text, MOST_SHOWN_LENGTH);
}
