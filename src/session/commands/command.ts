import type { Node } from 'libpg-query';
import { Parameters } from '../../dialect/parameters.js';
import type { Statement } from '../../dialect/parse/parse-statements.js';
import type { OutputColumn } from '../../dialect/query/query.js';
import { parameterType, typeModifier, typeOid } from '../../dialect/types/wire-type.js';
import type { TextRow } from '../../types/row-batch.js';
import type { Field, StatementDescription } from '../contract.js';
import type { Rows } from '../rows.js';
import type { SessionState } from '../session-state.js';

/** What is done for one statement. */
export interface Command {
  /** Absent where the statement takes no parameters and returns no rows. A declared type of 0 is to be inferred. */
  describe?(declaredTypes: readonly number[]): Promise<StatementDescription> | StatementDescription;
  run(bound: Bound): Promise<Outcome> | Outcome;
  /** It may run in a transaction that has failed. */
  readonly endsFailure?: boolean;
  /** It changes no table. */
  readonly onlyReads?: boolean;
  /** Its portal cannot serve as a cursor, which could then come to read itself. */
  readonly readsCursor?: boolean;
}

export interface CommandContext {
  readonly session: SessionState;
  readonly statement: Statement;
  /** For a statement within this one. */
  commandOf(node: Node): Command;
}

export interface Bound {
  readonly types: readonly number[];
  readonly values: TextRow;
}

export const NO_PARAMETERS: Bound = { types: [], values: [] };

export interface Outcome {
  /** A function is given the number of rows that were sent. */
  readonly tag: string | ((rowCount: number) => string);
  readonly fields?: readonly Field[];
  readonly rows?: Rows;
  /** The rows come from a binary cursor. */
  readonly binary?: boolean;
}

export interface Prepared {
  /** Absent for the empty statement. */
  readonly command?: Command;
  readonly description: StatementDescription;
  /** Without secrets. */
  readonly shownText: string;
}

export async function descriptionOf(
  command: Command | undefined,
  declaredTypes: readonly number[],
): Promise<StatementDescription> {
  return (await command?.describe?.(declaredTypes)) ?? { parameterTypes: declaredTypes };
}

export function parametersOf({ types, values }: Bound): Parameters {
  return new Parameters(types.map(parameterType), values);
}

export function fieldsOf(columns: readonly OutputColumn[]): Field[] {
  return columns.map(({ name, type, origin }) => ({
    name,
    typeOid: typeOid(type),
    typeModifier: typeModifier(type),
    tableOid: origin?.oid ?? 0,
    columnNumber: origin?.position ?? 0,
  }));
}

export function textFields(...names: readonly string[]): Field[] {
  return fieldsOf(names.map((name) => ({ name, type: { kind: 'text' } })));
}
