import { appendFileSync, readFileSync } from 'node:fs';

// A table connector that takes every offer to the letter, and gives the least that the contract allows. A request that
// asks for too little loses rows here.
const COMPARISONS = {
  '=': (o) => o === 0,
  '<>': (o) => o !== 0,
  '<': (o) => o < 0,
  '<=': (o) => o <= 0,
  '>': (o) => o > 0,
  '>=': (o) => o >= 0,
};

const order = (a, b) => (a < b ? -1 : a > b ? 1 : 0);

function scaled(decimal) {
  const [whole, fraction = ''] = decimal.split('.');
  return BigInt(whole + fraction.padEnd(40, '0'));
}

function microseconds(text) {
  if (text.endsWith('infinity')) return text.startsWith('-') ? -Infinity : Infinity;
  const [, day, time = '00:00:00', fraction = ''] = /^(\S+)(?: ([\d:]+)(?:\.(\d+))?)?/.exec(text);
  return BigInt(Date.parse(`${day}T${time}Z`)) * 1000n + BigInt(fraction.padEnd(6, '0'));
}

function compare(text, type, { kind, value }) {
  if (kind === 'boolean') return order(text === 'true', value);
  if (kind === 'text') return Buffer.compare(Buffer.from(text), Buffer.from(value));
  if (kind === 'decimal') return order(scaled(text), scaled(value));
  if (kind === 'instant') return order(microseconds(text), value);
  return text === 'NaN' ? 1 : order(type.kind === 'float4' ? Math.fround(text) : Number(text), value);
}

function likeExpression({ pattern, ignoreCase }) {
  const pieceOf = (piece) =>
    ({ '%': '.*', _: '.' })[piece] ?? `\\u{${[...piece].at(-1).codePointAt(0).toString(16)}}`;
  return new RegExp(`^${(pattern.match(/\\?./gsu) ?? []).map(pieceOf).join('')}$`, ignoreCase ? 'siu' : 'su');
}

function holds(predicate, row, columns) {
  const { kind, operands, column } = predicate;
  if (kind === 'true') return true;
  if (operands) return operands[kind === 'and' ? 'every' : 'some']((operand) => holds(operand, row, columns));
  const text = row[column];
  if (text === null) return kind === 'null';
  const { type } = columns.find(({ name }) => name === column);
  if (kind === 'like') return likeExpression(predicate).test(text);
  if (kind === 'in') return predicate.values.some((value) => compare(text, type, value) === 0);
  return kind === 'compare'
    ? COMPARISONS[predicate.operator](compare(text, type, predicate.value))
    : kind === 'not-null';
}

/** Orders two values of a column as SQL does. */
function compareTexts(a, b, { kind }) {
  if (kind.startsWith('float'))
    return a === 'NaN' || b === 'NaN' ? order(a === 'NaN', b === 'NaN') : order(+a, +b);
  if (/^(int|numeric)/.test(kind)) return order(scaled(a), scaled(b));
  if (/^(date|timestamp)/.test(kind)) return order(microseconds(a), microseconds(b));
  const bytes = (text) => Buffer.from(kind === 'bpchar' ? text.trimEnd() : text);
  return Buffer.compare(bytes(a), bytes(b));
}

function firstOf(rows, { limit, top }) {
  const byKey = (a, b, { column: { name, type }, descending, nullsFirst }) =>
    a[name] === null || b[name] === null
      ? order(a[name] === null, b[name] === null) * (nullsFirst ? -1 : 1)
      : compareTexts(a[name], b[name], type) * (descending ? -1 : 1);
  if (!top) return rows.slice(0, limit);
  return rows
    .toSorted((a, b) => top.order.reduce((sign, key) => sign || byKey(a, b, key), 0))
    .slice(0, top.count);
}

function resultOf({ function: name, column, type }, rows) {
  const values = rows.map((row) => (column ? row[column.name] : '')).filter((value) => value !== null);
  if (name === 'count') return String(values.length);
  if (values.length === 0) return null;
  if (name !== 'sum') return values.sort((a, b) => compareTexts(a, b, type)).at(name === 'min' ? 0 : -1);
  const sum = values.reduce((total, value) => total + scaled(value), 0n);
  const digits = String(sum < 0n ? -sum : sum).padStart(41, '0');
  return `${sum < 0n ? '-' : ''}${digits.slice(0, -40)}.${digits.slice(-40)}`.replace(/\.?0*$/, '');
}

function groupBy(rows, keyOf) {
  const groups = new Map();
  for (const row of rows) {
    const key = keyOf(row);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(row);
  }
  return [...groups.values()];
}

/** The rows that the source's filter lets through, and a function that makes a part. It logs what is asked and read. */
async function open({ name, options, columns }, request, { localFiles }) {
  const stored = JSON.parse(readFileSync(await localFiles.resolve(options.path), 'utf8'));
  const all = stored.map((row, index) => ({ ...row, _row: String(index) }));
  const log = await localFiles.resolve('requests.jsonl');
  const note = (event) =>
    appendFileSync(
      log,
      `${JSON.stringify({ table: name, event, request }, (_, v) => (typeof v === 'bigint' ? `${v}` : v))}\n`,
    );
  const partOf = (label, rows, constants) => ({
    kind: 'rows',
    name: label,
    constants,
    async *read() {
      note('read');
      if (options.meets) await meet(options.meets);
      yield { rows, bytes: rows.length };
    },
  });
  note('asked');
  const isLoose = options.filter === 'none' && !request.aggregates;
  return { rows: all.filter((row) => isLoose || holds(request.predicate, row, columns)), partOf };
}

const waiting = new Map();

/** Resolves once a second reader has come with the same word. */
function meet(word) {
  const release = waiting.get(word);
  if (!release) return new Promise((resolve) => waiting.set(word, resolve));
  waiting.delete(word);
  release();
}

const option = (description, role = 'plain') => ({
  parse: String,
  description,
  role,
  required: role === 'path',
});

export default {
  kind: 'table',
  name: 'exact',
  summary: 'The rows of a JSON file, filtered exactly.',
  options: {
    path: option('The file.', 'path'),
    split: option('A column. There is a part for each of its values.'),
    first: option('Where a limit or a top holds: in "each" part, in "all" together, or "nowhere".'),
    filter: option('With "none", a scan ignores the predicate.'),
    meets: option('A read ends only once a table with the same word is read too.'),
  },

  async scan(table, request, context) {
    const { split, first = 'nowhere' } = table.options;
    const { rows, partOf } = await open(table, request, context);
    const wanted = first === 'all' && request.top ? firstOf(rows, request) : rows;
    const parts = groupBy(wanted, (row) => row[split]).map((share) =>
      partOf(
        `part ${share[0][split]}`,
        (first === 'nowhere' ? share : firstOf(share, request)).map((row) =>
          request.columns.map(({ name }) => row[name]),
        ),
        split && { [split]: share[0][split] },
      ),
    );
    return { parts, limited: first !== 'nowhere' && (request.limit ?? request.top) !== undefined };
  },

  // Changes are taken, so that they can wait in a transaction, but cannot be committed.
  rowKey: async () => [{ name: '_row', type: { kind: 'int4' } }],
  insert: () => Promise.reject(new Error('it is read-only')),
  changeRows: () => Promise.reject(new Error('it is read-only')),

  async aggregate(table, request, context) {
    const { groups, aggregates } = request;
    const { rows, partOf } = await open(table, request, context);
    const keyOf = (row) => groups.map(({ name }) => row[name]);
    const parts = groupBy(rows, (row) => row[table.options.split]).map((share, index) =>
      partOf(
        `groups ${index}`,
        groupBy(share, (row) => JSON.stringify(keyOf(row))).map((group) => [
          ...keyOf(group[0]),
          ...aggregates.map((aggregate) => resultOf(aggregate, group)),
        ]),
      ),
    );
    return { parts };
  },
};
