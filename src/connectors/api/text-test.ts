import type { Comparison, Predicate } from './predicate.js';

type Test = (text: string) => boolean;

const PASS: Test = () => true;

const HOLDS: Record<Comparison, (order: number) => boolean> = {
  '=': (order) => order === 0,
  '<>': (order) => order !== 0,
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
};

/** False only for a text that the column has in no row which satisfies the predicate. */
export function textTest(predicate: Predicate, column: string | undefined): Test {
  if ('operands' in predicate) {
    const tests = predicate.operands.map((operand) => textTest(operand, column));
    if (predicate.kind === 'or') return (text) => tests.some((test) => test(text));
    return (text) => tests.every((test) => test(text));
  }
  if (!('column' in predicate) || predicate.column !== column) return PASS;
  switch (predicate.kind) {
    case 'in': {
      const values = new Set(predicate.values.map(({ value }) => value));
      return (text) => values.has(text);
    }
    case 'compare': {
      const [holds, bytes] = [HOLDS[predicate.operator], Buffer.from(String(predicate.value.value))];
      return remembering((text) => holds(Buffer.from(text).compare(bytes)));
    }
    case 'null':
      return () => false;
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
  return (text) => {
    let at = 0;
    for (const piece of pieces) {
      const found = text.indexOf(piece, at);
      if (found < 0) return false;
      at = found + piece.length;
    }
    return text.startsWith(start) && text.endsWith(end);
  };
}

/** Neighbours often have the same text. */
function remembering(test: Test): Test {
  let latest: string | undefined;
  let passed = false;
  return (text) => (text === latest ? passed : (passed = test((latest = text))));
}
