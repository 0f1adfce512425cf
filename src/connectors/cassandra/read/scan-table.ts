import { unsupported } from '../../../errors/sluice-error.js';
import type { TextRow } from '../../../types/row-batch.js';
import type { Column } from '../../api/column.js';
import type { RowsPart } from '../../api/part.js';
import { TRUE } from '../../api/predicate.js';
import type { Scan, ScanRequest } from '../../api/table-connector.js';
import { chunksOf, WIDTH } from '../../keyed/shares.js';
import { withinColumn } from '../../keyed/within-column.js';
import type { CassandraSession, Row } from '../client/cassandra-session.js';
import { bindColumns } from '../schema/bind-columns.js';
import { nameList, schemaOf } from '../schema/table-schema.js';
import { ROW_KEY, rowKeyColumns, rowKeyText } from '../values/row-key.js';
import { columnText } from '../values/value-text.js';
import { chooseOrder } from './choose-order.js';
import { chooseRestrictions } from './choose-restrictions.js';
import type { Restriction } from './restrictions.js';
import { hasKnownTokens, namesToken, TOKEN, tokenCall, tokenRanges } from './token-ranges.js';

const TOKEN_ALIAS = 'sluice: token';

export async function scanTable(
  session: CassandraSession,
  columns: readonly Column[],
  request: ScanRequest,
): Promise<Scan> {
  const schema = await schemaOf(session);
  const bindings = bindColumns(columns, schema);
  const restrictions = chooseRestrictions(request.predicate, schema, bindings);
  const { partitions, common } = restrictions;
  const order = request.top && chooseOrder(request.top, restrictions, schema, bindings);
  const limit = order ? request.top?.count : request.limit;

  const isByToken = namesToken(request.columns) && !namesToken(columns);
  const hasTokens = (isByToken || !partitions) && (await hasKnownTokens(session));
  if (isByToken && !hasTokens) throw unsupported('"_token" with this partitioner');

  const keyColumns = rowKeyColumns(schema, bindings);
  const wanted = request.columns.map(({ name }) =>
    bindings.find(({ column }) => column.name === name && name !== ROW_KEY.name),
  );
  const selected = new Set(wanted.flatMap((binding) => binding?.source ?? keyColumns));
  const rowOf = (row: Row): TextRow =>
    wanted.map((binding, index) => {
      if (isByToken && request.columns[index]?.name === TOKEN.name) return String(row[TOKEN_ALIAS]);
      if (!binding) return rowKeyText(row, keyColumns);
      const { column, source } = binding;
      return withinColumn(column, () => columnText(row[source.name], source.type, column.type));
    });

  const token = isByToken ? `, ${tokenCall(schema)} AS "${TOKEN_ALIAS}"` : '';
  const select = (terms: readonly string[]): string =>
    [
      `SELECT ${nameList([...selected])}${token} FROM ${schema.name}`,
      terms.length > 0 && `WHERE ${terms.join(' AND ')}`,
      order && `ORDER BY ${order}`,
    ]
      .filter(Boolean)
      .join(' ');
  const ranges = hasTokens
    ? tokenRanges(schema, session.options.splits, isByToken ? request.predicate : TRUE)
    : [[]];
  const selects = (partitions ?? ranges).map((own) => [...own, ...common]);
  const shares = chunksOf(selects, (partitions && Math.ceil(selects.length / WIDTH)) || 1);

  const partOf = (share: readonly (readonly Restriction[])[], index: number): RowsPart => ({
    kind: 'rows',
    name: `${partitions ? 'partitions' : 'token range'} ${index + 1} of ${shares.length}`,
    async *read() {
      let missing = limit ?? Infinity;
      for (const where of share) {
        const statement = {
          text: select(where.map(({ text }) => text)),
          values: where.map(({ bytes }) => bytes),
        };
        for await (const page of session.pages(statement, missing)) {
          const rows = page.map(rowOf);
          yield { rows, bytes: sizeOf(rows) };
          if ((missing -= rows.length) <= 0) return;
        }
      }
    },
  });

  const shown = selects[0]?.map(({ text, shown: value }) => text.slice(0, -'?'.length) + value);
  const more = selects.length > 1 ? `; and ${selects.length - 1} more` : '';
  return {
    parts: shares.map(partOf),
    remoteQuery: shown && select(shown) + more,
    limited: limit !== undefined,
  };
}

/** The driver does not tell how large a reply was, so the texts stand for it. */
function sizeOf(rows: readonly TextRow[]): number {
  let size = 0;
  for (const row of rows) for (const text of row) size += text?.length ?? 0;
  return size;
}
