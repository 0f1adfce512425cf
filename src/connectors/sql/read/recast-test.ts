import type { SqlType } from '../../../types/sql-type.js';
import type { Constant } from '../../api/predicate.js';
import type { RemoteColumn, ValueTest } from '../remote-table.js';

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;
const INTEGER = /^(0|-?[1-9]\d*)$/;

/**
 * A test on a text column, for a source that holds integers or UUIDs there. Each of those has one spelling, so any
 * other text equals none.
 */
export function withOwnSpellings(test: ValueTest, remote: SqlType): ValueTest | undefined {
  const texts = equalled(test)?.map(({ value }) => String(value));
  const among = (spelling: RegExp, kind: 'text' | 'decimal'): ValueTest | undefined =>
    texts && {
      kind: 'in',
      column: test.column,
      values: texts.filter((text) => spelling.test(text)).map((value) => ({ kind, value })),
    };
  if (remote.kind === 'uuid') return among(UUID, 'text');
  const isWhole = remote.kind === 'numeric' ? remote.scale === 0 : /^int\d$/.test(remote.kind);
  return isWhole && !texts?.includes('NaN') ? among(INTEGER, 'decimal') : undefined;
}

/** Databases agree on which UUIDs are equal, but not all sort them as Sluice does. */
export function isUuidTest(test: ValueTest, { ordered }: RemoteColumn): boolean {
  const constants = test.kind === 'compare' && ordered !== undefined ? [test.value] : equalled(test);
  return constants?.every(({ value }) => UUID.test(String(value))) ?? false;
}

/** A test on a boolean column, for a source that holds numbers there. A 2 is fetched as true would be, and then fails. */
export function asNumberTest(test: ValueTest): ValueTest | undefined {
  if (test.kind !== 'compare' || (test.operator !== '=' && test.operator !== '<>')) return undefined;
  const wantsTrue = (test.operator === '=') === test.value.value;
  return { ...test, operator: wantsTrue ? '<>' : '=', value: { kind: 'decimal', value: '0' } };
}

/** Databases fold case alike only within ASCII, where `k`, `i` and `s` are also the folds of K, İ and ſ. */
export function caseBlindSuperset(test: ValueTest & { kind: 'like' }): ValueTest {
  const pattern = test.pattern.replace(/\\?[^]/gu, (token) => {
    return /[^ -~]|[kis]/i.test(token) ? '_' : token.toLowerCase();
  });
  return { ...test, pattern };
}

function equalled(test: ValueTest): readonly Constant[] | undefined {
  if (test.kind === 'in') return test.values;
  return test.kind === 'compare' && test.operator === '=' ? [test.value] : undefined;
}
