import { complement, EVERYTHING, inBothCases, single } from './char-set.js';
import { invalidRegex, readOptions, type RegexOptions } from './options.js';
import { NEWLINE, parseBracket } from './parse-bracket.js';
import { parseEscape } from './parse-escape.js';
import { PatternCursor } from './pattern-cursor.js';
import { sequenceOf, type Anchor, type Regex, type RegexNode } from './regex-node.js';

const MAX_COUNT = 255;
const MAX_DEPTH = 100;
const MAX_LENGTH = 50_000;

const ANCHORS: Record<string, Anchor> = {
  '^': 'start',
  $: 'end',
  '\\A': 'start',
  '\\Z': 'end',
  '\\m': 'wordStart',
  '\\M': 'wordEnd',
  '\\y': 'boundary',
  '\\Y': 'noBoundary',
  '[[:<:]]': 'wordStart',
  '[[:>:]]': 'wordEnd',
};

const LINE_ANCHORS: Record<string, Anchor> = { ...ANCHORS, '^': 'lineStart', $: 'lineEnd' };

/** Reads one of PostgreSQL's "advanced" regular expressions. */
export function parseRegex(pattern: string, flags: string): Regex {
  if (pattern.length > MAX_LENGTH) throw invalidRegex('regular expression is too complex');
  const { options, body } = readOptions(pattern, flags);
  return new Parser(new PatternCursor(body), options).parse();
}

class Parser {
  private captures = 0;
  private depth = 0;
  private lookDepth = 0;

  constructor(
    private readonly cursor: PatternCursor,
    private readonly options: RegexOptions,
  ) {}

  parse(): Regex {
    const root = this.options.isLiteral ? this.literal() : this.choice();
    if (!this.cursor.atEnd) throw invalidRegex('parentheses () not balanced');
    return { root, captures: this.captures };
  }

  private literal(): RegexNode {
    const items: RegexNode[] = [];
    while (!this.cursor.atEnd) items.push(this.character(this.cursor.takeCodePoint() ?? 0));
    return sequenceOf(items);
  }

  private choice(): RegexNode {
    const first = this.sequence();
    const items = [first];
    while (this.cursor.take(/\|/y)) items.push(this.sequence());
    return items.length > 1 ? { kind: 'choice', items } : first;
  }

  private sequence(): RegexNode {
    const items: RegexNode[] = [];
    for (this.skipComments(); !this.cursor.peek(/[|)]|$/y); this.skipComments()) {
      items.push(this.constraint() ?? this.quantified(this.atom()));
    }
    return sequenceOf(items);
  }

  private constraint(): RegexNode | undefined {
    const [text = ''] = this.cursor.take(/[$^]|\\[AZmMyY]|\[\[:[<>]:\]\]/y) ?? [];
    const anchor = (this.options.anchorsAtNewline ? LINE_ANCHORS : ANCHORS)[text];
    if (anchor) return { kind: 'anchor', anchor };
    const [, behind, sign] = this.cursor.take(/\(\?(<?)([=!])/y) ?? [];
    if (!sign) return undefined;
    this.lookDepth++;
    const body = this.group();
    this.lookDepth--;
    return { kind: 'look', body, isAhead: !behind, isNegated: sign === '!' };
  }

  private atom(): RegexNode {
    const { cursor, options } = this;
    if (cursor.take(/\(\?:/y)) return this.group();
    if (cursor.take(/\(/y)) {
      return this.lookDepth > 0
        ? this.group()
        : { kind: 'capture', number: ++this.captures, body: this.group() };
    }
    if (cursor.peek(/[*+?]|\{\d/y)) throw invalidRegex('quantifier operand invalid');
    if (cursor.take(/\./y))
      return { kind: 'set', set: options.stopsAtNewline ? complement(NEWLINE) : EVERYTHING };
    if (cursor.take(/\[/y)) return { kind: 'set', set: parseBracket(cursor, options) };
    const member = cursor.take(/\\/y) ? parseEscape(cursor, this.captures) : (cursor.takeCodePoint() ?? 0);
    return typeof member === 'number' ? this.character(member) : { kind: 'set', set: member };
  }

  private group(): RegexNode {
    if (++this.depth > MAX_DEPTH) throw invalidRegex('regular expression is too complex');
    const body = this.choice();
    this.depth--;
    if (!this.cursor.take(/\)/y)) throw invalidRegex('parentheses () not balanced');
    return body;
  }

  private quantified(body: RegexNode): RegexNode {
    this.skipComments();
    const shape = this.options.isExpanded ? /([*+?]|\{\s*\d[^}]*\}?)(\??)/y : /([*+?]|\{\d[^}]*\}?)(\??)/y;
    const [, text, lazy] = this.cursor.take(shape) ?? [];
    if (!text) return body;
    const bounds = { '*': '{0,}', '+': '{1,}', '?': '{0,1}' }[text] ?? text;
    const [, low, comma, high] =
      /^\{(\d+)(,?)(\d*)\}$/.exec(this.options.isExpanded ? bounds.replace(/\s/g, '') : bounds) ?? [];
    const min = Number(low);
    const max = comma ? Number(high || Infinity) : min;
    if (!(min <= max && Number(high || low) <= MAX_COUNT)) throw invalidRegex('invalid repetition count(s)');
    return { kind: 'repeat', body, min, max, prefers: comma ? (lazy ? 'shortest' : 'longest') : undefined };
  }

  private character(code: number): RegexNode {
    return { kind: 'set', set: this.options.ignoresCase ? inBothCases(single(code)) : single(code) };
  }

  private skipComments(): void {
    this.cursor.take(this.options.isExpanded ? /(\s|#[^\n]*|\(\?#[^)]*\)?)+/y : /(\(\?#[^)]*\)?)+/y);
  }
}
