interface Token {
  readonly kind: 'word' | 'number' | 'string' | 'symbol' | 'end';
  readonly text: string;
}

const SPACE = /\s*/y;
const SHAPES: readonly (readonly [Token['kind'], RegExp])[] = [
  ['word', /[\p{L}_][\p{L}\p{Nd}_-]*/uy],
  ['number', /(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?/y],
  ['string', /"[^"\\]*(?:\\.[^"\\]*)*"/sy],
  // A signed number is one token that nothing accepts, which is why negatives must be quoted.
  ['symbol', /[+-]\d+(?:\.\d*)?|[<>=!]=|[^"]/uy],
];

/** Cuts a query into tokens on demand. */
export class Scanner {
  private position = 0;

  constructor(private readonly source: string) {}

  next(): Token {
    this.take(SPACE);
    if (this.position >= this.source.length) return { kind: 'end', text: '' };
    for (const [kind, shape] of SHAPES) {
      const text = this.take(shape);
      if (text !== undefined) return { kind, text };
    }
    throw new Error('no string ending found');
  }

  peek(): Token {
    const start = this.position;
    const token = this.next();
    this.position = start;
    return token;
  }

  /** Consumes the next token if it is this keyword or symbol. */
  accept(text: string): boolean {
    const found = this.peek().text.toUpperCase() === text;
    if (found) this.next();
    return found;
  }

  expect(text: string): void {
    if (!this.accept(text)) throw new Error(`${quoted(this.peek().text)} found instead of ${text}`);
  }

  /** Consumes what a sticky expression matches right here, without skipping white space. */
  take(shape: RegExp): string | undefined {
    shape.lastIndex = this.position;
    const text = shape.exec(this.source)?.[0];
    this.position += text?.length ?? 0;
    return text;
  }

  /** Consumes the source text up to the comma or parenthesis that ends an argument. */
  argument(): string {
    const start = this.position;
    while (![',', ')', ''].includes(this.peek().text)) this.next();
    return this.source.slice(start, this.position).trim();
  }
}

export function quoted(text: string): string {
  return JSON.stringify(text);
}

export function unquoted(text: string): string {
  return text.startsWith('"') ? text.slice(1, -1) : text;
}
