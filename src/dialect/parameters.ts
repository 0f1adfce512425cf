import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import type { TextRow } from '../types/row-batch.js';
import type { SqlType } from '../types/sql-type.js';
import type { SessionFacts } from './environment.js';
import type { Expression } from './expression.js';
import { TEXT, UNKNOWN, columnType, withoutModifier } from './types/expression-type.js';
import { literal, nullOf } from './types/literal.js';

const MAX_PARAMETERS = 65_535;

/**
 * A statement's `$n`. It is compiled once without values, which infers the missing types, and then once for each set
 * of values. Those become constants, so that they reach the sources as any literal does.
 */
export class Parameters {
  private readonly known: (SqlType | undefined)[];

  constructor(
    declared: readonly (SqlType | undefined)[] = [],
    private readonly values: TextRow | 'unbound' = [],
  ) {
    this.known = [...declared];
  }

  /** A parameter that nothing gave a type to is text. */
  get types(): SqlType[] {
    return Array.from(this.known, (type) => type ?? TEXT);
  }

  get areBound(): boolean {
    return this.values !== 'unbound';
  }

  reference(number: number, session: SessionFacts): Expression {
    const index = number - 1;
    if (index < 0 || index >= (this.values === 'unbound' ? MAX_PARAMETERS : this.values.length)) {
      throw new SluiceError(SqlState.undefinedParameter, `there is no parameter $${number}`);
    }
    const type = this.known[index];
    if (this.values !== 'unbound') return literal(this.values[index] ?? null, type ?? TEXT, session);
    if (type) return { sql: nullOf(type).sql, type };
    this.known[index] = undefined;
    return {
      sql: nullOf(TEXT).sql,
      type: UNKNOWN,
      resolve: (wanted) => {
        const inferred = (this.known[index] ??= withoutModifier(columnType(wanted)));
        return { sql: nullOf(inferred).sql, type: inferred };
      },
    };
  }
}
