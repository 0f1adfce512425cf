import { scanSync } from 'libpg-query';

export interface Token {
  /** As written. */
  readonly text: string;
  /** In lower case, to compare with keywords. */
  readonly word: string;
  /** How many parentheses are open around it. */
  readonly depth: number;
  /** Where it starts, in bytes. */
  readonly start: number;
  readonly isString: boolean;
}

/** Without comments. Undefined for text that cannot be scanned, for which the parser has the better message. */
export function tokensOf(sql: string): Token[] | undefined {
  const bytes = Buffer.from(sql);
  let depth = 0;
  try {
    return scanSync(sql)
      .tokens.filter(({ tokenName }) => !tokenName.endsWith('COMMENT'))
      .map(({ start, end }) => {
        const text = bytes.toString('utf8', start, end);
        if (text === ')') depth--;
        const isString = text.endsWith("'") || (text.startsWith('$') && text.endsWith('$'));
        return { text, word: text.toLowerCase(), depth: text === '(' ? depth++ : depth, start, isString };
      });
  } catch {
    return undefined;
  }
}

/** The words before the first `keyword` outside parentheses, and the text after it. */
export function splitAtKeyword(sql: string, keyword: string): { head: string[]; tail: string } {
  const tokens = tokensOf(sql) ?? [];
  const index = tokens.findIndex(
    ({ word, depth }, at) => word === keyword && depth === 0 && tokens[at - 1]?.text !== '.',
  );
  return {
    head: tokens.slice(0, index).map(({ word }) => word),
    tail: Buffer.from(sql).toString('utf8', tokens[index + 1]?.start),
  };
}

export function splitAt(tokens: readonly Token[], separator: string): Token[][] {
  const groups: Token[][] = [[]];
  for (const token of tokens) {
    if (token.text === separator) groups.push([]);
    else groups.at(-1)?.push(token);
  }
  return groups.filter((group) => group.length > 0);
}
