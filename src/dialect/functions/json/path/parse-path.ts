import { SluiceError, unsupported } from '../../../../errors/sluice-error.js';
import { SqlState } from '../../../../errors/sql-state.js';
import { plainDecimal } from '../../../../types/plain-decimal.js';
import {
  allMembers,
  descendantValues,
  filtering,
  items,
  member,
  method,
  type Accessor,
  type Mismatch,
} from './accessors.js';
import { unlessUnsuited, yieldsAny, type Place, type Sequence, type Test } from './evaluation.js';
import { calculating, signed } from './path-arithmetic.js';
import { PathCursor } from './path-cursor.js';
import { PATH_COMPARISONS, comparing, connecting, matching, startingWith } from './path-tests.js';

export interface JsonPath {
  readonly isLax: boolean;
  readonly sequence: Sequence;
}

/** A predicate is also a sequence, of its one truth value. */
interface Term {
  readonly sequence: Sequence;
  readonly test?: Test;
}

export function parsePath(text: string): JsonPath {
  const cursor = new PathCursor(text);
  const isLax = cursor.take('strict', 'lax') !== 'strict';
  const { sequence } = new PathParser(cursor, isLax).either();
  cursor.expect('');
  return { isLax, sequence };
}

class PathParser {
  private filters = 0;

  constructor(
    private readonly cursor: PathCursor,
    private forgivesMismatch: boolean,
  ) {}

  either(): Term {
    let term = this.both();
    while (this.cursor.take('||'))
      term = predicate(connecting(true, this.test(term), this.test(this.both())));
    return term;
  }

  private both(): Term {
    let term = this.comparison();
    while (this.cursor.take('&&'))
      term = predicate(connecting(false, this.test(term), this.test(this.comparison())));
    return term;
  }

  private comparison(): Term {
    const { cursor } = this;
    if (cursor.take('!')) {
      const test = this.test(this.primary());
      return predicate((place) => ({ true: false, false: true, null: null })[`${test(place)}`]);
    }
    const left = this.arithmetic();
    const symbol = cursor.take(...PATH_COMPARISONS, 'starts', 'like_regex', 'is');
    if (!symbol) return left;
    if (symbol === 'like_regex')
      return predicate(
        matching(
          left.sequence,
          cursor.nameOf(cursor.next()),
          cursor.take('flag') ? cursor.nameOf(cursor.next()) : '',
        ),
      );
    if (symbol !== 'is' && symbol !== 'starts')
      return predicate(comparing(symbol, left.sequence, this.arithmetic().sequence));
    cursor.expect(symbol === 'is' ? 'unknown' : 'with');
    if (symbol === 'starts') return predicate(startingWith(left.sequence, this.primary().sequence));
    const test = this.test(left);
    return predicate((place) => test(place) === null);
  }

  private arithmetic(symbols = ['+', '-']): Term {
    const operand = (): Term => (symbols.includes('+') ? this.arithmetic(['*', '/', '%']) : this.accessed());
    let term = operand();
    for (let symbol; (symbol = this.cursor.take(...symbols));)
      term = { sequence: calculating(symbol, term.sequence, operand().sequence) };
    return term;
  }

  private accessed(): Term {
    const sign = this.cursor.take('+', '-');
    if (sign) return { sequence: signed(sign, this.accessed().sequence) };
    const { forgivesMismatch } = this;
    let term = this.primary();
    for (let mark; (mark = this.cursor.take('.', '[', '?'));) {
      const [{ sequence }, accessor] = [term, this.accessor(mark)];
      term = {
        *sequence(place) {
          for (const json of sequence(place)) yield* accessor(json, place);
        },
      };
    }
    this.forgivesMismatch = forgivesMismatch;
    return term;
  }

  private accessor(mark: string): Accessor {
    const { cursor, forgivesMismatch } = this;
    const mismatch: Mismatch = (code, message) => {
      if (forgivesMismatch) return [];
      throw new SluiceError(code, message);
    };
    if (mark === '[') return items(this.subscripts(), mismatch);
    if (mark === '?') {
      this.filters++;
      const test = this.test(this.parenthesized());
      this.filters--;
      return filtering(test);
    }
    if (cursor.take('*')) return allMembers(mismatch);
    if (cursor.take('**')) return this.descent();
    const name = cursor.nameOf(cursor.next());
    if (!cursor.take('(')) return member(name, mismatch);
    const accessor = method(name.toLowerCase(), mismatch);
    cursor.expect(')');
    return accessor;
  }

  private subscripts(): [Sequence, Sequence][] | undefined {
    const ranges: [Sequence, Sequence][] = [];
    const isAll = this.cursor.take('*');
    while (!isAll && (ranges.length === 0 || this.cursor.take(','))) {
      const from = this.arithmetic().sequence;
      ranges.push([from, this.cursor.take('to') ? this.arithmetic().sequence : from]);
    }
    this.cursor.expect(']');
    return isAll ? undefined : ranges;
  }

  private descent(): Accessor {
    const { cursor } = this;
    this.forgivesMismatch = true;
    if (!cursor.take('{')) return descendantValues(0, Infinity);
    const least = Number(cursor.next());
    const most = cursor.take('to') ? (cursor.take('last') ? Infinity : Number(cursor.next())) : least;
    if (Number.isNaN(least + most)) throw unsupported('these levels of .** in a JSON path');
    cursor.expect('}');
    return descendantValues(least, most);
  }

  private primary(): Term {
    const { cursor } = this;
    if (cursor.peek() === '(') return this.parenthesized();
    if (cursor.take('exists')) {
      const { sequence } = this.parenthesized();
      return predicate((place) => unlessUnsuited(() => yieldsAny(sequence, place)));
    }
    const value = this.value(cursor.next());
    return { sequence: (place) => [value(place)] };
  }

  private value(token: string): (place: Place) => string {
    const { cursor } = this;
    const fail = (error: SluiceError): never => {
      throw error;
    };
    if (token === '$') return ({ root }) => root;
    if (token === '@' && this.filters > 0) return ({ current }) => current;
    if (token === 'last') return ({ last }) => String(last ?? fail(cursor.syntaxError(token)));
    if (token.startsWith('$')) {
      const name = cursor.nameOf(token.slice(1));
      return ({ variables }) =>
        variables.get(name) ??
        fail(new SluiceError(SqlState.undefinedObject, `could not find jsonpath variable "${name}"`));
    }
    const isWord = ['true', 'false', 'null'].includes(token);
    const json = token.startsWith('"')
      ? JSON.stringify(cursor.nameOf(token))
      : isWord
        ? token
        : (plainDecimal(token) ?? fail(cursor.syntaxError(token)));
    return () => json;
  }

  private parenthesized(): Term {
    this.cursor.expect('(');
    const term = this.either();
    this.cursor.expect(')');
    return term;
  }

  private test({ test }: Term): Test {
    if (test) return test;
    throw this.cursor.syntaxError();
  }
}

function predicate(test: Test): Term {
  return { test, sequence: (place) => [String(test(place))] };
}
