import { type ByteText, regexLiteral, withoutPadding } from '../byte-text.js';
import { matcherOf } from '../match/matcher-of.js';
import { literalRuns } from '../match/pattern.js';
import type { Connective, Query, Term } from '../query/query.js';
import type { Readings } from '../readings.js';
import type { FieldValue, RecordSyntax } from '../records/record-syntax.js';
import { nameTest, pathOf } from '../records/syntax-of.js';
import { nextTag } from '../records/xml-elements.js';
import { NO_DISTANCE } from './source.js';

/** The distance of each match. A record with none is not a hit. */
type Distances = readonly number[];
type RecordTest = (record: ByteText, syntax: RecordSyntax) => Distances;

const MISS: Distances = [];
const ONE_MATCH: Distances = [NO_DISTANCE];

export function recordTest(query: Query, readings: Readings): RecordTest {
  if (query.kind === 'term') return termTest(query, readings);
  if (query.kind === 'group') return recordTest(query.query, readings);
  const tests = query.operands.map((operand) => recordTest(operand, readings));
  return (record, syntax) => {
    let found = MISS;
    for (const test of tests) {
      const more = test(record, syntax);
      if (more.length === 0 && query.connective === 'AND') return MISS;
      found = combine(query.connective, found, more);
    }
    return found;
  };
}

function combine(connective: Connective, left: Distances, right: Distances): Distances {
  if (left.length === 0 || right.length === 0) return left.length === 0 ? right : left;
  if (connective === 'AND') return right.length > left.length ? right : left;
  return connective === 'OR' ? [...left, ...right] : MISS;
}

function termTest(term: Term, readings: Readings): RecordTest {
  const valuesOf = fieldReader(term, readings);
  const matchesIn = valueTest(term, readings);
  if (!term.operator.startsWith('NOT_')) {
    const mayMatch = quickTest(term, readings);
    return (record, syntax) =>
      mayMatch(record) ? valuesOf(record, syntax).flatMap((value) => matchesIn(value, syntax)) : MISS;
  }
  return (record, syntax) => {
    const all = valuesOf(record, syntax);
    const values = readings.negationMatchesMissing ? all : all.filter(isPresent);
    if (values.length === 0) return readings.negationMatchesMissing ? ONE_MATCH : MISS;
    const differs = (value: FieldValue): boolean => matchesIn(value, syntax).length === 0;
    return (readings.negationMatchesAnyRepeat ? values.some(differs) : values.every(differs))
      ? ONE_MATCH
      : MISS;
  };
}

function isPresent({ kind, text }: FieldValue): boolean {
  return kind !== 'json-null' && text !== '';
}

function fieldReader(
  term: Term,
  readings: Readings,
): (record: ByteText, syntax: RecordSyntax) => FieldValue[] {
  const path = pathOf(term);
  const recordName = term.input === 'XRECORD' ? path.shift() : undefined;
  const isNamed = nameTest(readings);
  return (record, syntax) => {
    if (recordName !== undefined && !isNamed(nextTag(record, 0)?.name ?? '', recordName)) return [];
    return path.length === 0 ? [{ kind: 'plain', text: record }] : syntax.valuesAt(record, path);
  };
}

function valueTest(term: Term, readings: Readings): (value: FieldValue, syntax: RecordSyntax) => Distances {
  const matcher = matcherOf(term, readings);
  const { expression, operator, options } = term;
  const countsOnce = 'pieces' in expression && literalRuns(expression.pieces).join('') === '';
  return ({ kind, text: stored }, syntax) => {
    const decoded = readings.decodesEscapes ? syntax.decode(stored) : stored;
    const text = matcher.fold?.(decoded) ?? decoded;
    if (operator.endsWith('EQUALS')) {
      const bare = readings.equalsIgnoresPadding ? withoutPadding(text) : text;
      const isQuoted = kind === 'json-string' && !readings.equalsIgnoresQuotes;
      return matcher.equals(isQuoted ? `"${bare}"` : bare) ? ONE_MATCH : MISS;
    }
    const distances: number[] = [];
    for (let match = matcher.find(text, 0); match !== undefined; match = matcher.find(text, match.resume)) {
      distances.push(options.distance > 0 ? (match.distance ?? NO_DISTANCE) : NO_DISTANCE);
      if (countsOnce || match.start === match.end) break;
    }
    return distances;
  };
}

/** Rules out most records by their stored bytes, before any field is cut out. */
function quickTest({ expression, options }: Term, readings: Readings): (record: ByteText) => boolean {
  if (expression.kind !== 'EXACT') return () => true;
  const plainRuns = literalRuns(expression.pieces).flatMap((run) => run.split(/["\x80-\xff]/));
  const longest = plainRuns.reduce((best, run) => (run.length > best.length ? run : best)).slice(0, 32);
  const escapes = readings.decodesEscapes ? '|[&\\\\]|<!' : '';
  const sign = new RegExp(regexLiteral(longest) + escapes, options.caseSensitive ? '' : 'i');
  return (record) => sign.test(record);
}
