import type { Comparison, Predicate } from '../../api/predicate.js';

type Test = (subject: string) => boolean;

const PASS: Test = () => true;

const HOLDS: Record<Comparison, (order: number) => boolean> = {
  '=': (order) => order === 0,
  '<>': (order) => order !== 0,
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
};

/** False only for a subject that no row which satisfies the predicate has. */
export function subjectTest(predicate: Predicate, column: string | undefined): Test {
  if ('operands' in predicate) {
    const tests = predicate.operands.map((operand) => subjectTest(operand, column));
    if (predicate.kind === 'or') return (subject) => tests.some((test) => test(subject));
    return (subject) => tests.every((test) => test(subject));
  }
  if (!('column' in predicate) || predicate.column !== column) return PASS;
  switch (predicate.kind) {
    case 'in': {
      const values = new Set(predicate.values.map(({ value }) => value));
      return (subject) => values.has(subject);
    }
    case 'compare': {
      const [holds, bytes] = [HOLDS[predicate.operator], Buffer.from(String(predicate.value.value))];
      return remembering((subject) => holds(Buffer.from(subject).compare(bytes)));
    }
    case 'like':
      return predicate.ignoreCase ? PASS : likeTest(predicate.pattern);
    default:
      return PASS;
  }
}

/** Looks only for the pattern's fixed pieces, in their order and at its ends, which takes no backtracking. */
function likeTest(pattern: string): Test {
  const pieces = [''];
  for (const [token] of pattern.matchAll(/\\?./gsu)) {
    if (token === '%' || token === '_') pieces.push('');
    else pieces.push(`${pieces.pop()}${token.replace(/^\\(?=.)/s, '')}`);
  }
  const [start = '', end = ''] = [pieces[0], pieces.at(-1)];
  return (subject) => {
    let at = 0;
    for (const piece of pieces) {
      const found = subject.indexOf(piece, at);
      if (found < 0) return false;
      at = found + piece.length;
    }
    return subject.startsWith(start) && subject.endsWith(end);
  };
}

/** Neighbours often share their subject. */
function remembering(test: Test): Test {
  let [latest, passed] = ['', false];
  return (subject) => (subject === latest ? passed : (passed = test((latest = subject))));
}
