import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { CallArgument, ForeignRelation, Namespace, RelationColumn } from '../environment.js';
import { splitName } from '../functions/strings/parse-ident.js';

const COLUMNS: readonly RelationColumn[] = [
  { name: '_slot', type: { kind: 'text' } },
  { name: '_slot_date', type: { kind: 'timestamptz' } },
  { name: '_slot_size', type: { kind: 'int8' } },
];

/** `sluice.slots('t')`. It finds the table as FROM would, so it needs the same rights and a view binds it alike. */
export function slotsCall(args: readonly CallArgument[], namespace: Namespace): ForeignRelation {
  const [first] = args;
  if (args.length !== 1 || first?.name !== undefined || (first?.values?.length ?? 1) !== 1)
    throw new SluiceError(SqlState.invalidParameterValue, "sluice.slots takes a table's name");
  const listing = { kind: 'foreign', oid: 0, schema: '', name: 'slots', columns: COLUMNS } as const;
  const text = first?.values?.[0];
  // A statement that is only being prepared needs no more than the columns.
  if (text === undefined) return { ...listing, reader: 0, slotsOf: 0 };

  const [relname, schemaname, catalogname] = splitName(text, true).reverse();
  const table = namespace.relation({ relname, schemaname, catalogname }, ['select']);
  if (table.kind === 'foreign')
    return { ...listing, name: table.name, reader: table.reader, slotsOf: table.oid };
  throw new SluiceError(SqlState.wrongObjectType, `"${table.name}" is not a table of files`);
}
