import type { Node } from 'libpg-query';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { bodyOf, present } from '../ast.js';
import type { Token } from './tokens.js';

export type StreamStatement = CreateStream | AlterStream | DropStreams;

export interface CreateStream {
  readonly verb: 'CREATE';
  readonly name: string;
  readonly ifNotExists: boolean;
  readonly replaces: boolean;
  readonly options?: readonly Node[];
  /** The text of the INSERT. */
  readonly query: string;
}

export interface AlterStream {
  readonly verb: 'ALTER';
  readonly name: string;
  readonly ifExists: boolean;
  readonly change:
    | { readonly kind: 'pause' | 'resume' | 'discard' }
    | { readonly kind: 'rename' | 'owner'; readonly to: string }
    | { readonly kind: 'set'; readonly options?: readonly Node[] };
}

export interface DropStreams {
  readonly verb: 'DROP';
  readonly names: readonly string[];
  readonly ifExists: boolean;
}

export function isStreamStatement(tokens: readonly Token[]): boolean {
  const [verb = '', ...rest] = tokens.slice(0, 4).map(({ word }) => word);
  const noun = rest[0] === 'or' && rest[1] === 'replace' ? rest[2] : rest[0];
  return ['create', 'alter', 'drop'].includes(verb) && noun === 'stream';
}

/**
 * Reads the words that PostgreSQL's grammar lacks. Names and option lists are handed to `parse`, within statements that
 * it does have, so that they are spelled as everywhere else.
 */
export class StreamStatementReader {
  private next = 0;

  constructor(
    private readonly text: string,
    private readonly tokens: readonly Token[],
    private readonly parse: (sql: string) => Node,
  ) {}

  read(): StreamStatement {
    if (this.takes('create')) return this.create();
    const statement = this.takes('alter') ? this.alter() : this.drop();
    if (this.next < this.tokens.length) throw this.unexpected();
    return statement;
  }

  private create(): CreateStream {
    const replaces = this.takes('or', 'replace');
    this.expect('stream');
    const ifNotExists = !replaces && this.takes('if', 'not', 'exists');
    const name = this.name();
    const options = this.takes('with') ? this.options() : undefined;
    this.expect('as');
    const first = this.tokens[this.next];
    if (first?.word !== 'insert' && first?.word !== 'with') throw this.unexpected();
    const query = Buffer.from(this.text).toString('utf8', first.start);
    return { verb: 'CREATE', name, ifNotExists, replaces, options, query };
  }

  private alter(): AlterStream {
    this.expect('stream');
    const ifExists = this.takes('if', 'exists');
    return { verb: 'ALTER', ifExists, name: this.name(), change: this.change() };
  }

  private change(): AlterStream['change'] {
    if (this.takes('pause')) return { kind: 'pause' };
    if (this.takes('resume')) return { kind: 'resume' };
    if (this.takes('discard', 'pending')) return { kind: 'discard' };
    if (this.takes('rename', 'to')) return { kind: 'rename', to: this.name() };
    if (this.takes('owner', 'to')) return { kind: 'owner', to: this.name() };
    this.expect('set');
    return { kind: 'set', options: this.options() };
  }

  private drop(): DropStreams {
    this.expect('drop', 'stream');
    const ifExists = this.takes('if', 'exists');
    const names = [this.name()];
    while (this.takes(',')) names.push(this.name());
    // Nothing depends on a stream, so the two mean the same.
    if (!this.takes('cascade')) this.takes('restrict');
    return { verb: 'DROP', names, ifExists };
  }

  private name(): string {
    return this.within('CREATE SCHEMA', 1, (node) => bodyOf(node, 'CreateSchemaStmt')?.schemaname);
  }

  private options(): Node[] {
    const length = this.tokens.slice(this.next).findIndex(({ text, depth }) => text === ')' && depth === 0);
    return this.within('CREATE TABLE t () WITH', length + 1, (node) => bodyOf(node, 'CreateStmt')?.options);
  }

  /** What the next `count` tokens mean when they follow `lead`. */
  private within<Value>(lead: string, count: number, pick: (node: Node) => Value | undefined): Value {
    const words = this.tokens.slice(this.next, this.next + count).map(({ text }) => text);
    try {
      const value = present(pick(this.parse(`${lead} ${words.join(' ')}`)));
      this.next += count;
      return value;
    } catch {
      throw this.unexpected();
    }
  }

  private takes(...words: string[]): boolean {
    const follows = words.every((word, index) => this.tokens[this.next + index]?.word === word);
    if (follows) this.next += words.length;
    return follows;
  }

  private expect(...words: string[]): void {
    if (!this.takes(...words)) throw this.unexpected();
  }

  private unexpected(): SluiceError {
    const token = this.tokens[this.next];
    const place = token ? `at or near "${token.isString ? "'...'" : token.text}"` : 'at end of input';
    const position = [...Buffer.from(this.text).toString('utf8', 0, token?.start)].length + 1;
    return new SluiceError(SqlState.syntaxError, `syntax error ${place}`, { position });
  }
}
