import type { Constant, Predicate } from '../../api/predicate.js';
import { textTest } from '../../api/text-test.js';
import type { NatsTable } from '../nats-table.js';
import { findMetadata } from '../metadata.js';
import {
  cover,
  EVERYTHING,
  intersections,
  matcherOf,
  patternFault,
  withoutIncluded,
} from '../subjects/patterns.js';
import { readPatterns } from '../subjects/read-patterns.js';

const MOST_PATTERNS = 256;

/** The subjects that a scan wants. */
export interface SubjectFilter {
  /** They match each of those subjects, and perhaps others. */
  readonly patterns: readonly string[];
  /** May turn down more than the patterns do. */
  readonly wants: (subject: string) => boolean;
  /** It turns down no more than they do. */
  readonly isExact: boolean;
}

export function subjectFilter(table: NatsTable, predicate: Predicate): SubjectFilter {
  const own = readPatterns(table.subjects);
  const column = findMetadata(table.columns, '_subject')?.name;
  const [isOwn, passes] = [matcherOf(own), textTest(predicate, column)];
  return {
    patterns: few(intersections(own, patternsOf(predicate, column))),
    wants: (subject) => isOwn(subject) && passes(subject),
    isExact: isExact(predicate, column),
  };
}

function patternsOf(predicate: Predicate, column: string | undefined): string[] {
  if (predicate.kind === 'or')
    return few(predicate.operands.flatMap((operand) => patternsOf(operand, column)));
  if (predicate.kind === 'and')
    return predicate.operands.reduce(
      (all, operand) => few(intersections(all, patternsOf(operand, column))),
      [EVERYTHING],
    );
  if (!('column' in predicate) || predicate.column !== column) return [EVERYTHING];
  if (predicate.kind === 'in') return few(predicate.values.flatMap(equalTo));
  if (predicate.kind === 'compare' && predicate.operator === '=') return equalTo(predicate.value);
  if (predicate.kind !== 'like' || predicate.ignoreCase) return [EVERYTHING];
  const start = /^(?:[^\\%_]|\\.)*/s.exec(predicate.pattern)?.[0].replace(/\\(.)/gs, '$1') ?? '';
  return spelled(`${start.slice(0, start.lastIndexOf('.') + 1)}>`);
}

function isExact(predicate: Predicate, column: string | undefined): boolean {
  if ('operands' in predicate) return predicate.operands.every((operand) => isExact(operand, column));
  if (!('column' in predicate) || predicate.column !== column) return true;
  if (predicate.kind === 'like') return /^[^%_]*\.%$/.test(predicate.pattern);
  return predicate.kind !== 'compare' || predicate.operator === '=';
}

function equalTo(constant: Constant): string[] {
  return constant.kind === 'text' ? spelled(constant.value) : [EVERYTHING];
}

/** No subject has a space or an empty token. Other clients can publish to some that no filter can spell, though. */
export function spelled(pattern: string): string[] {
  if (/[ \t\r\n]|^$|^\.|\.\.|\.$/.test(pattern)) return [];
  return patternFault(pattern) || pattern.includes('\uFFFD') ? [EVERYTHING] : [pattern];
}

/** The same subjects or more, in no more patterns than a consumer can take. */
export function few(patterns: readonly string[]): string[] {
  return patterns.length > MOST_PATTERNS ? [cover(patterns)] : withoutIncluded(patterns);
}
