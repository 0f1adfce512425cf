import type { DuckDBType } from '@duckdb/node-api';
import type { Database } from './database.js';

type Kind = 'scalar' | 'aggregate';

/** Pure by DuckDB's account, but not for users. */
const WITHHELD = [
  // They tell of the engine's own state, settings or catalog.
  /^(current_|pg_|has_|duckdb_|enum_|st_)/,
  /^(getvariable|getenv|stats|version|txid_current|in_search_path|vector_type|alias|(session_)?user)$/,
  // They take SQL, or the name of a function or a type.
  /^(json_(de)?serialize_.*|(list|array)_aggr(egate)?|aggregate|finalize|combine|make_type|get_type)$/,
  // They fail, write or stall.
  /^(error|write_log|sleep_ms|parse_duckdb_log_message)$/,
  // They serve Sluice or DuckDB's own plans, and trust their arguments.
  /^([^a-z]|sluice_|sum_no_overflow$|constant_or_null$|remap_struct$|variant_)/,
];

const PURE_FUNCTIONS = `
  SELECT function_name, bool_or(function_type = 'aggregate')
  FROM duckdb_functions()
  WHERE internal AND schema_name = 'main' AND function_type IN ('scalar', 'aggregate', 'macro')
  GROUP BY function_name
  HAVING NOT bool_or(coalesce(has_side_effects, false)
    OR coalesce(regexp_matches(macro_definition, '(?i)select|current_|getvariable|getenv|duckdb_'), false))`;

/** `error` is marked so only to keep it from being folded. */
const VOLATILE_FUNCTIONS = `
  SELECT DISTINCT function_name FROM duckdb_functions() WHERE has_side_effects AND function_name <> 'error'`;

const MAX_REMEMBERED_TYPES = 10_000;

class TypeNotYetKnown extends Error {
  constructor(readonly sql: string) {
    super('a type has to be asked of the engine');
  }
}

/** Those of DuckDB's own functions that users may call. */
export class NativeFunctions {
  private readonly types = new Map<string, DuckDBType>();

  private constructor(
    private readonly database: Database,
    private readonly kinds: ReadonlyMap<string, Kind>,
    private readonly volatile: ReadonlySet<unknown>,
  ) {}

  static async load(database: Database): Promise<NativeFunctions> {
    const rows = await database.withConnection((connection) => connection.all(PURE_FUNCTIONS));
    const kinds = (rows as [string, boolean][])
      .filter(([name]) => !WITHHELD.some((pattern) => pattern.test(name)))
      .map(([name, aggregates]): [string, Kind] => [name, aggregates ? 'aggregate' : 'scalar']);
    const volatile = await database.withConnection((connection) => connection.all(VOLATILE_FUNCTIONS));
    return new NativeFunctions(database, new Map(kinds), new Set(volatile.flat()));
  }

  get names(): string[] {
    return [...this.kinds.keys()];
  }

  functionKind(name: string): Kind | undefined {
    return this.kinds.get(name);
  }

  /** Whether a function, users' or not, gives the same value for the same arguments. */
  isRepeatable(name: string): boolean {
    return !this.volatile.has(name);
  }

  /** Only for work that runs within `answering`. */
  typeOf(sql: string): DuckDBType {
    const type = this.types.get(sql);
    if (type) return type;
    throw new TypeNotYetKnown(sql);
  }

  /** Lets synchronous work call `typeOf`: each new question stops it, and it starts over once DuckDB has answered. */
  async answering<Result>(work: () => Result): Promise<Result> {
    if (this.types.size > MAX_REMEMBERED_TYPES) this.types.clear();
    for (;;) {
      try {
        return work();
      } catch (error) {
        if (!(error instanceof TypeNotYetKnown)) throw error;
        const [column] = await this.database.withConnection((connection) =>
          connection.describe(`SELECT ${error.sql}`),
        );
        if (!column) throw error;
        this.types.set(error.sql, column.type);
      }
    }
  }
}
