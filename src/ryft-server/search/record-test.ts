import { type ByteText, regexLiteral, withoutPadding } from '../byte-text.js';
import { matcherOf } from '../match/matcher-of.js';
import { literalRuns } from '../match/pattern.js';
import type { Connective, Query, Term } from '../query/query.js';
import type { Readings } from '../readings.js';
import type { FieldValue, RecordSyntax } from '../records/record-syntax.js';
import { nameTest, pathOf } from '../records/syntax-of.js';
import { nextTag } from '../records/xml-elements.js';

/** Counts the matches in a record. One with none is not a hit. */
type RecordTest = (record: ByteText, syntax: RecordSyntax) => number;

export function recordTest(query: Query, readings: Readings): RecordTest {
  if (query.kind === 'term') return termTest(query, readings);
  if (query.kind === 'group') return recordTest(query.query, readings);
  const tests = query.operands.map((operand) => recordTest(operand, readings));
  return (record, syntax) => {
    let found = 0;
    for (const test of tests) {
      const more = test(record, syntax);
      if (more === 0 && query.connective === 'AND') return 0;
      found = combine(query.connective, found, more);
    }
    return found;
  };
}

function combine(connective: Connective, left: number, right: number): number {
  if (connective === 'AND') return Math.max(left, right);
  return connective === 'XOR' && left > 0 && right > 0 ? 0 : left + right;
}

function termTest(term: Term, readings: Readings): RecordTest {
  const valuesOf = fieldReader(term, readings);
  const matchesIn = valueTest(term, readings);
  if (!term.operator.startsWith('NOT_')) {
    const mayMatch = quickTest(term, readings);
    return (record, syntax) =>
      mayMatch(record)
        ? valuesOf(record, syntax).reduce((sum, value) => sum + matchesIn(value, syntax), 0)
        : 0;
  }
  return (record, syntax) => {
    const all = valuesOf(record, syntax);
    const values = readings.negationMatchesMissing ? all : all.filter(isPresent);
    if (values.length === 0) return Number(readings.negationMatchesMissing);
    const differs = (value: FieldValue): boolean => matchesIn(value, syntax) === 0;
    return Number(readings.negationMatchesAnyRepeat ? values.some(differs) : values.every(differs));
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

function valueTest(term: Term, readings: Readings): (value: FieldValue, syntax: RecordSyntax) => number {
  const matcher = matcherOf(term, readings);
  const { expression, operator } = term;
  const countsOnce =
    readings.oneHitPerRecord || ('pieces' in expression && literalRuns(expression.pieces).join('') === '');
  return ({ kind, text: stored }, syntax) => {
    const decoded = readings.decodesEscapes ? syntax.decode(stored) : stored;
    const text = matcher.fold?.(decoded) ?? decoded;
    if (operator.endsWith('EQUALS')) {
      const bare = readings.equalsIgnoresPadding ? withoutPadding(text) : text;
      const isQuoted = kind === 'json-string' && !readings.equalsIgnoresQuotes;
      return Number(matcher.equals(isQuoted ? `"${bare}"` : bare));
    }
    let count = 0;
    for (let match = matcher.find(text, 0); match !== undefined; match = matcher.find(text, match.resume)) {
      count++;
      if (countsOnce || match.start === match.end) break;
    }
    return count;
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
