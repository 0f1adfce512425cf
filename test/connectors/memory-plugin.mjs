// Tables in the server's memory. A row's key is its place and its version, and rows are filtered by `id =` alone.
import { SluiceError, SqlState, flag, optional, text, withDefault } from '../../dist/index.js';

const KEY = ['_place', '_version'].map((name) => ({ name, type: { kind: 'int4' } }));
const tables = new Map();
let places = 0;

function stored(name) {
  if (!tables.has(name)) throw new SluiceError(SqlState.undefinedTable, `the source has no table "${name}"`);
  return tables.get(name);
}

async function recordsOf(rowSet, columns) {
  const records = [];
  for await (const rows of rowSet.rows(columns))
    records.push(
      ...rows.map((row) => Object.fromEntries(columns.map(({ name }, index) => [name, row[index]]))),
    );
  if (records.length !== rowSet.rowCount) throw new Error('rowCount is wrong');
  return records;
}

async function inserted(rows, { columns, options }, request) {
  const added = (await recordsOf(request, columns)).map((row) => ({
    ...row,
    _place: `${++places}`,
    _version: '1',
  }));
  return [...rows.filter(({ id }) => !options.upsert || !added.some((row) => row.id === id)), ...added];
}

function idsOf(predicate) {
  if (predicate.kind === 'and') return predicate.operands.map(idsOf).find(Boolean);
  if (predicate.column !== 'id') return undefined;
  if (predicate.kind === 'in') return predicate.values.map(({ value }) => value);
  return predicate.operator === '=' ? [predicate.value.value] : undefined;
}

export default {
  kind: 'table',
  name: 'memory',
  summary: 'Tables in memory',
  options: {
    table: optional(text, 'The table.'),
    upsert: withDefault(flag, 'false', 'Whether id is a key.'),
  },
  describe: async ({ table }) => ({ columns: stored(table).columns }),
  listTables: async (_, schema) =>
    [...tables.keys()]
      .filter((table) => table.startsWith(`${schema}.`))
      .map((table) => ({ name: table.slice(schema.length + 1), options: { table } })),
  create: async ({ options, columns }) => void tables.set(options.table, { columns, rows: [] }),
  drop: async ({ options }) => void tables.delete(options.table),
  rowKey: async () => KEY,
  upsertKey: async ({ options, columns }) => (options.upsert ? columns.slice(0, 1) : undefined),

  async scan({ options }, { columns, predicate, limit }) {
    const found = stored(options.table).rows.filter(({ id }) => idsOf(predicate)?.includes(id) ?? true);
    const rows = found.slice(0, limit).map((row) => columns.map(({ name }) => row[name]));
    const read = async function* () {
      yield { rows, bytes: 0 };
    };
    return { parts: [{ kind: 'rows', name: options.table, read }], limited: limit !== undefined };
  },

  async insert(table, request) {
    const source = stored(table.options.table);
    source.rows = await inserted(source.rows, table, request);
  },

  async changeRows(table, { key, deleted, updated, assigned, insert }) {
    const source = stored(table.options.table);
    const rows = new Map(source.rows.map((row) => [`${row._place}/${row._version}`, row]));
    const take = ({ _place, _version }) => {
      const row = rows.get(`${_place}/${_version}`);
      if (rows.delete(`${_place}/${_version}`)) return row;
      throw new SluiceError(SqlState.serializationFailure, 'a row has changed');
    };
    (await recordsOf(deleted, key)).forEach(take);
    const changes = await recordsOf(updated, [...key, ...assigned]);
    const renewed = changes.map((change) => ({
      ...take(change),
      ...change,
      _version: `${+change._version + 1}`,
    }));
    const left = [...rows.values(), ...renewed];
    source.rows = insert ? await inserted(left, table, insert) : left;
  },
};
