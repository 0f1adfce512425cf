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
  readonly function_data?: { readonly lambda_expr?: PlanExpression; readonly has_index?: boolean };
  readonly aggregate_type?: string;
  readonly filter?: PlanExpression;
  readonly partitions?: readonly PlanExpression[];
}

/** What a scan of one of DuckDB's own tables tests of one column. */
export interface PlanTableFilter {
  readonly filter_type: string;
  readonly comparison_type?: string;
  readonly constant?: PlanValue;
  readonly values?: readonly PlanValue[];
  readonly child_filters?: readonly PlanTableFilter[];
  readonly expr?: PlanExpression;
}

export interface PlanLimit {
  readonly type: string;
  readonly constant_integer?: string;
}

export interface PlanOperator {
  readonly type: string;
  readonly children?: readonly PlanOperator[];
  /** For VALUES, a list of them for each row. */
  readonly expressions?: readonly PlanExpression[];
  readonly projection_map?: readonly string[];

  readonly name?: string;
  readonly parameters?: readonly PlanValue[];
  readonly names?: readonly string[];
  readonly returned_types?: readonly PlanType[];
  readonly column_indexes?: readonly { readonly index?: string }[];
  readonly projection_ids?: readonly string[];
  readonly table_filters?: {
    readonly filters?: readonly { readonly key: string; readonly value: PlanTableFilter }[];
  };
  readonly function_data?: { readonly table?: string };
  readonly collection?: { readonly values?: readonly (readonly PlanValue[])[] };

  readonly join_type?: string;
  readonly left_projection_map?: readonly string[];
  readonly right_projection_map?: readonly string[];
  readonly conditions?: readonly {
    readonly left: PlanExpression;
    readonly right: PlanExpression;
    readonly comparison: string;
  }[];
  readonly condition?: PlanExpression;
  readonly duplicate_eliminated_columns?: readonly PlanExpression[];
  readonly delim_flipped?: boolean;

  readonly groups?: readonly PlanExpression[];
  readonly grouping_sets?: readonly (readonly string[])[];
  readonly grouping_functions?: readonly unknown[];
  readonly distinct_targets?: readonly PlanExpression[];
  readonly setop_all?: boolean;
  readonly column_count?: string;
  readonly table_index?: string;
  readonly cte_index?: string;
  readonly chunk_types?: readonly PlanType[];

  readonly orders?: readonly {
    readonly type: string;
    readonly null_order: string;
    readonly expression: PlanExpression;
  }[];
  readonly projections?: readonly string[];
  readonly limit?: string;
  readonly offset?: string;
  readonly limit_val?: PlanLimit;
  readonly offset_val?: PlanLimit;
}

/** A string, or else a number: DuckDB writes 64-bit integers, which `JSON.parse` would round, and a bare NaN. */
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|(-?(?:\d[\d.eE+-]*|Infinity)|NaN)/g;

/** The plan after DuckDB's optimiser. Undefined if it cannot be serialised, or the statement is not valid. */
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
  return (JSON.parse(json) as { plans?: PlanOperator[] }).plans?.[0];
}
