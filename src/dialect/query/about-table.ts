import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type {
  CallArgument,
  ForeignRelation,
  ListedRelation,
  Namespace,
  Relation,
  RelationColumn,
} from '../environment.js';
import { splitName } from '../functions/strings/parse-ident.js';

type AboutTable = (args: readonly CallArgument[], namespace: Namespace) => ForeignRelation | ListedRelation;

const MOST_SPLITS = 1000;

const SLOT_COLUMNS: readonly RelationColumn[] = [
  { name: '_slot', type: { kind: 'text' } },
  { name: '_slot_date', type: { kind: 'timestamptz' } },
  { name: '_slot_size', type: { kind: 'int8' } },
];

const SPLIT_COLUMNS: readonly RelationColumn[] = [
  { name: 'split', type: { kind: 'int4' } },
  { name: 'predicate', type: { kind: 'text' } },
  { name: 'share', type: { kind: 'float8' } },
];

/** The functions in the schema `sluice` that tell about a table. */
export const ABOUT_TABLE = new Map<string, AboutTable>([
  ['slots', slots],
  ['splits', splits],
]);

function slots(args: readonly CallArgument[], namespace: Namespace): ReturnType<AboutTable> {
  const [name] = valuesOf(args, 1, "sluice.slots takes a table's name");
  const result = { oid: 0, schema: '', name: 'slots', columns: SLOT_COLUMNS };
  // A statement that is only being prepared needs no more than the columns.
  if (name === undefined) return { ...result, kind: 'listed', rows: [] };
  const table = tableNamed(name, namespace);
  if (table.kind !== 'foreign')
    throw new SluiceError(SqlState.wrongObjectType, `"${table.name}" is not a table of files`);
  return { ...table, ...result, name: table.name, about: { kind: 'slots', table: table.oid } };
}

function splits(args: readonly CallArgument[], namespace: Namespace): ReturnType<AboutTable> {
  const usage = "sluice.splits takes a table's name and a whole number of at least 1";
  const [name, most] = valuesOf(args, 2, usage);
  const result = { oid: 0, schema: '', name: 'splits', columns: SPLIT_COLUMNS };
  if (name === undefined || most === undefined) return { ...result, kind: 'listed', rows: [] };
  const wanted = Number(most);
  if (!Number.isInteger(wanted) || wanted < 1) throw new SluiceError(SqlState.invalidParameterValue, usage);
  const count = Math.min(wanted, MOST_SPLITS);
  const table = tableNamed(name, namespace);
  if (table.kind !== 'foreign') return { ...result, kind: 'listed', rows: [['1', 'true', '1']] };
  return { ...table, ...result, name: table.name, about: { kind: 'splits', table: table.oid, count } };
}

function valuesOf(args: readonly CallArgument[], count: number, usage: string): (string | undefined)[] {
  const isPlain = ({ name, values }: CallArgument): boolean =>
    name === undefined && (values?.length ?? 1) === 1;
  if (args.length !== count || !args.every(isPlain))
    throw new SluiceError(SqlState.invalidParameterValue, usage);
  return args.map(({ values }) => values?.[0]);
}

/** Finds it as FROM would, so the call needs the same rights and a view binds it alike. */
function tableNamed(name: string, namespace: Namespace): Relation {
  const [relname, schemaname, catalogname] = splitName(name, true).reverse();
  const table = namespace.relation({ relname, schemaname, catalogname }, ['select']);
  return table.kind === 'foreign' ? { ...table, splitColumns: undefined } : table;
}
