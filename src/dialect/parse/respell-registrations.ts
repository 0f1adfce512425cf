import { splitAt, tokensOf, type Token } from './tokens.js';

interface Respelled {
  readonly sql: string;
  /** The statements, by position, that said `OR REPLACE`. */
  readonly replacing: ReadonlySet<number>;
}

/**
 * Puts the registrations that PostgreSQL's grammar lacks into a form that it has: a missing column list becomes `()`,
 * and Spark's `CREATE TEMPORARY VIEW t USING c OPTIONS (k 'v')` becomes `CREATE TEMPORARY TABLE t () USING c WITH
 * (k = 'v')`. Undefined if the text holds none.
 */
export function respellRegistrations(sql: string): Respelled | undefined {
  const statements = splitAt(tokensOf(sql) ?? [], ';');
  const respelled = statements.map(respell);
  if (respelled.every((words) => !words)) return undefined;
  const replacing = statements.flatMap((tokens, index) =>
    respelled[index] && tokens[1]?.word === 'or' ? index : [],
  );
  return {
    sql: statements.map((tokens, index) => (respelled[index] ?? textsOf(tokens)).join(' ')).join(';\n'),
    replacing: new Set(replacing),
  };
}

function respell(tokens: readonly Token[]): string[] | undefined {
  const find = (...words: string[]): number =>
    tokens.findIndex(({ word, depth }) => depth === 0 && words.includes(word));
  const noun = find('table', 'view');
  const query = find('as');
  const isForeign = tokens[noun - 1]?.word === 'foreign';
  // The name comes first, and may itself be `server`.
  const source = tokens.findIndex(
    ({ word, depth }, index) => index > noun + 1 && depth === 0 && word === (isForeign ? 'server' : 'using'),
  );
  if (tokens[0]?.word !== 'create' || noun < 0 || source < 0 || (query >= 0 && query < source))
    return undefined;

  const needsList = query < 0 && tokens[source - 1]?.text !== ')';
  const modifiers = tokens.slice(tokens[1]?.word === 'or' ? 3 : 1, noun);
  const head = ['CREATE', ...textsOf(modifiers), 'TABLE', ...textsOf(tokens.slice(noun + 1, source))];
  const tail = tokens.slice(source);
  return [...head, ...(needsList ? ['()'] : []), ...(isForeign ? textsOf(tail) : respellOptions(tail))];
}

/** `tokens` start at `USING`. */
function respellOptions(tokens: readonly Token[]): string[] {
  const end = tokens.findIndex(({ text, depth }) => text === ')' && depth === 0);
  if (tokens[2]?.word !== 'options' || end < 0) return textsOf(tokens);
  const options = splitAt(tokens.slice(4, end), ',').map(([name, ...rest]) => {
    const value = rest.filter(({ text }) => text !== '=').map(({ text }) => requote(text, '"', "'"));
    return `${requote(name?.word ?? '', "'", '"')} = ${value.join(' ')}`;
  });
  return [...textsOf(tokens.slice(0, 2)), `WITH (${options.join(', ')})`, ...textsOf(tokens.slice(end + 1))];
}

/** Spark takes either kind of quote around both names and values. */
function requote(text: string, from: string, to: string): string {
  if (!text.startsWith(from)) return text;
  return (
    to +
    text
      .slice(1, -1)
      .replaceAll(from + from, from)
      .replaceAll(to, to + to) +
    to
  );
}

function textsOf(tokens: readonly Token[]): string[] {
  return tokens.map(({ text }) => text);
}
