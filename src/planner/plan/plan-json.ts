import { quoteText } from '../../duckdb-sql/quote.js';
import type { Connection } from '../../engine/connection.js';

/*
 * The parts of DuckDB's serialised plan that Sluice reads. Every number is kept as its text.
 */

export interface PlanType {
  readonly id: string;
  readonly type_info?: {
    readonly width?: string;
    readonly scale?: string;
    readonly alias?: string;
    readonly child_type?: PlanType;
  };
}

export interface PlanValue {
  readonly type: PlanType;
  readonly is_null: boolean;
  readonly value?: string | boolean | Readonly<Record<string, string | undefined>>;
}

export interface PlanExpression {
  readonly expression_class: string;
  readonly type: string;
  readonly return_type?: PlanType;
  readonly index?: string;
  readonly value?: PlanValue;
  readonly name?: string;
  /** Present where binding took arguments away from the call. */
  readonly original_arguments?: unknown;
  readonly children?: readonly PlanExpression[];
  readonly child?: PlanExpression;
  readonly try_cast?: boolean;
  readonly left?: PlanExpression;
  readonly right?: PlanExpression;
  readonly input?: PlanExpression;
  readonly lower?: PlanExpression;
  readonly upper?: PlanExpression;
  readonly lower_inclusive?: boolean;
  readonly upper_inclusive?: boolean;
  readonly case_checks?: readonly {
    readonly when_expr: PlanExpression;
    readonly then_expr: PlanExpression;
  }[];
  readonly else_expr?: PlanExpression;
}

export interface PlanLimit {
  readonly type: string;
  readonly constant_integer?: string;
}

export interface PlanOperator {
  readonly type: string;
  readonly children?: readonly PlanOperator[];
  readonly expressions?: readonly PlanExpression[];
  readonly projection_map?: readonly string[];

  readonly name?: string;
  readonly parameters?: readonly PlanValue[];
  readonly returned_types?: readonly PlanType[];
  readonly column_indexes?: readonly { readonly index?: string }[];
  readonly function_data?: { readonly table?: string };
  readonly collection?: { readonly values?: readonly (readonly PlanValue[])[] };

  readonly join_type?: string;
  readonly left_projection_map?: readonly string[];
  readonly conditions?: readonly { readonly left: PlanExpression; readonly comparison: string }[];
  readonly setop_all?: boolean;
  readonly limit_val?: PlanLimit;
  readonly offset_val?: PlanLimit;
}

/** A string, or else a number: DuckDB writes 64-bit integers, which `JSON.parse` would round, and a bare NaN. */
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|(-?(?:\d[\d.eE+-]*|Infinity)|NaN)/g;

/** The plan after DuckDB's optimiser. Undefined if the statement is valid but its plan cannot be serialised. */
export async function optimisedPlan(
  sql: string,
  connection: Connection,
  signal: AbortSignal,
): Promise<PlanOperator | undefined> {
  const call = `json_serialize_plan(${quoteText(sql)}, optimize := true, skip_null := true)`;
  const [row] = await connection.all(`SELECT CAST(${call} AS VARCHAR)`, signal);
  const json = (row?.[0] as string).replace(TOKEN, (token, number?: string) =>
    number ? `"${number}"` : token,
  );
  const [plan] = (JSON.parse(json) as { plans?: PlanOperator[] }).plans ?? [];
  if (!plan) await connection.describe(sql);
  return plan;
}
