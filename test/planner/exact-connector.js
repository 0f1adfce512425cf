import { readFileSync } from 'node:fs';

// A table connector that applies each predicate to the letter. A predicate that is no superset loses rows here.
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

export default {
  kind: 'table',
  name: 'exact',
  summary: 'The rows of a JSON file, filtered exactly.',
  options: { path: { parse: String, description: '', role: 'path', required: true } },
  scan: async (table, { columns, predicate }, { localFiles }) => {
    const all = JSON.parse(readFileSync(await localFiles.resolve(table.options.path), 'utf8'));
    const rows = all
      .filter((row) => holds(predicate, row, table.columns))
      .map((row) => columns.map(({ name }) => row[name]));
    const read = async function* () {
      yield { rows, bytes: rows.length };
    };
    return { parts: [{ kind: 'rows', name: 'all', read }] };
  },
};
