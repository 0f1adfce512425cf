import type { PatternExpression, Term, TermOptions } from '../query/query.js';
import { unquoted } from '../query/scanner.js';
import type { Readings } from '../readings.js';
import { ipv4Syntax, ipv6Syntax } from './address-syntax.js';
import { amountSyntax } from './amount-syntax.js';
import { clockSyntax } from './clock-syntax.js';
import { editMatcher } from './edit-matcher.js';
import { hammingMatcher } from './hamming-matcher.js';
import type { Matcher } from './matcher.js';
import { patternOf } from './pattern.js';
import { rangeMatcher } from './range-matcher.js';
import { regexMatcher } from './regex-matcher.js';

const LONGEST_PATTERN = 32;
const MATCHES_NOTHING: Matcher = { find: () => undefined, equals: () => false };

/** Throws for what the parser lets through but the engine would refuse. */
export function matcherOf({ expression, options, path }: Term, readings: Readings): Matcher {
  switch (expression.kind) {
    case 'EXACT':
    case 'HAMMING':
    case 'EDIT_DISTANCE':
      return textMatcher(expression, options, readings);
    case 'PCRE2': {
      const pcre = expression.pieces.map((piece) => (piece === '?' ? '.' : unquoted(piece))).join('');
      return regexMatcher(pcre, path.length === 0 || readings.anchorsRegexAtField);
    }
    case 'DATE':
    case 'TIME':
      return rangeMatcher(clockSyntax(expression, readings), expression.range);
    case 'NUMBER':
    case 'CURRENCY':
      return rangeMatcher(amountSyntax(expression.kind, options), expression.range);
    case 'IPV4':
      return rangeMatcher(ipv4Syntax(options.octal), expression.range);
    case 'IPV6':
      return rangeMatcher(ipv6Syntax(), expression.range);
    case 'PIP':
    case 'PIR':
      throw new Error(`${expression.kind} is not supported by the software server`);
  }
}

function textMatcher({ kind, pieces }: PatternExpression, options: TermOptions, readings: Readings): Matcher {
  const pattern = patternOf(pieces, options.caseSensitive, readings);
  const bytes = pattern.runs.join('?').length;
  const isEdit = kind === 'EDIT_DISTANCE';
  if (bytes + (isEdit ? options.distance : 0) > LONGEST_PATTERN && !readings.acceptsLongLiterals) {
    throw new Error(
      `${kind} takes at most ${LONGEST_PATTERN} bytes${isEdit ? ', the distance included' : ''}`,
    );
  }
  if (bytes === 0 && !readings.matchesEmptyLiteral) return MATCHES_NOTHING;
  return isEdit
    ? editMatcher(pattern, options.distance, options.reduce)
    : hammingMatcher(pattern, options.distance);
}
