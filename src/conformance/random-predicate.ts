import { quoteText } from '../duckdb-sql/quote.js';
import type { FixtureColumn } from './fixture.js';
import type { Random } from './random.js';

const COMPARISONS = ['=', '=', '<>', '<', '<=', '>', '>=', 'IS DISTINCT FROM'];

/** A condition for WHERE. It leans towards the forms that connectors push down. */
export function randomPredicate(columns: readonly FixtureColumn[], random: Random, depth = 2): string {
  const operand = (): string => randomPredicate(columns, random, depth - 1);
  const shape =
    depth === 0 ? 'leaf' : random.pick(['leaf', 'leaf', 'leaf', 'leaf', 'AND', 'OR', 'OR', 'NOT']);
  if (shape === 'NOT') return `NOT (${operand()})`;
  if (shape !== 'leaf') return `(${operand()} ${shape} ${operand()})`;
  const texts = columns.filter(({ type }) => type === 'text');
  return texts.length > 0 && random.below(3) === 0
    ? textTest(random.pick(texts), random)
    : comparison(random.pick(columns), random);
}

function comparison({ name, type, values }: FixtureColumn, random: Random): string {
  const value = (): string => `${quoteText(random.pick(values))}::${type}`;
  const compared = (): string => `${name} ${random.pick(COMPARISONS)} ${value()}`;
  return random.pick([
    compared,
    compared,
    compared,
    () => `${name} BETWEEN ${value()} AND ${value()}`,
    () => `${name} IN (${Array.from({ length: random.pick([2, 3, 12]) }, value).join(', ')})`,
    () => `${name} ${random.pick(['IS NULL', 'IS NOT NULL', `NOT IN (${value()}, ${value()})`])}`,
  ])();
}

function textTest({ name, values }: FixtureColumn, random: Random): string {
  const letters = [...random.pick(values)];
  const piece = letters.slice(random.below(3), letters.length - random.below(3));
  const changed = (to: string): string[] => {
    const position = random.below(piece.length * 2 + 1);
    return piece.map((letter, index) =>
      index === position ? to : letter.replace(to === '_' ? /[\\%_]/ : /$^/, '\\$&'),
    );
  };
  const pattern = (): string =>
    random.pick(['%', '%', '']) + changed('_').join('') + random.pick(['%', '%', '']);
  const needle = (): string => quoteText(changed('x').join(''));
  return random.pick([
    () => `${name} ${random.pick(['LIKE', 'LIKE', 'NOT LIKE'])} ${quoteText(pattern())}`,
    () => `${name} ILIKE ${quoteText(pattern().toUpperCase())}`,
    () => `lower(${name}) = lower(${quoteText(letters.join(''))})`,
    () => `${name} = ${quoteText(letters.join(''))}`,
    () =>
      `contains_${random.pick(['hamming', 'edit'])}(${name}, ${needle()}, ${random.below(3)}, ${random.pick([true, false])})`,
  ])();
}
