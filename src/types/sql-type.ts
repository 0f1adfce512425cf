/** The types that have no size, under PostgreSQL's internal names. */
export type PlainKind =
  | 'bool'
  | 'int2'
  | 'int4'
  | 'int8'
  | 'float4'
  | 'float8'
  | 'text'
  | 'bytea'
  | 'date'
  | 'time'
  | 'timetz'
  | 'timestamp'
  | 'timestamptz'
  | 'interval'
  | 'uuid'
  | 'json'
  | 'jsonb';

/** Precision and scale are given together or not at all. */
export interface NumericType {
  readonly kind: 'numeric';
  readonly precision?: number;
  readonly scale?: number;
}

export interface CharacterType {
  readonly kind: 'varchar' | 'bpchar';
  readonly length?: number;
}

export type IntervalField = 'year' | 'month' | 'day' | 'hour' | 'minute' | 'second';

/** What a type such as `timestamp(0)` or `interval day to minute` keeps of a value. */
export interface TimeLimits {
  readonly decimals?: number;
  readonly fields?: readonly [largest: IntervalField, smallest: IntervalField];
}

/** An array of several dimensions is an array of arrays. */
export interface ArrayType {
  readonly kind: 'array';
  readonly element: SqlType;
}

/** The type of a column. */
export type SqlType =
  { readonly kind: PlainKind; readonly limits?: TimeLimits } | NumericType | CharacterType | ArrayType;

const SPELLINGS: Partial<Record<SqlType['kind'], string>> = {
  bool: 'boolean',
  int2: 'smallint',
  int4: 'integer',
  int8: 'bigint',
  float4: 'real',
  float8: 'double precision',
  varchar: 'character varying',
  time: 'time without time zone',
  timetz: 'time with time zone',
  timestamp: 'timestamp without time zone',
  timestamptz: 'timestamp with time zone',
};

/** The type as PostgreSQL spells it in messages and DDL. */
export function typeName(type: SqlType): string {
  const name = SPELLINGS[type.kind] ?? type.kind;
  switch (type.kind) {
    case 'array':
      return `${typeName(type.element)}[]`;
    case 'numeric':
      return type.precision === undefined ? name : `${name}(${type.precision},${type.scale ?? 0})`;
    case 'varchar':
      return type.length === undefined ? name : `${name}(${type.length})`;
    case 'bpchar':
      return type.length === undefined ? name : `character(${type.length})`;
    default: {
      const { decimals, fields = [] } = type.limits ?? {};
      const range = [...new Set(fields)].map((field) => ` ${field}`).join(' to');
      return name.replace(/^\w+/, `$&${range}${decimals === undefined ? '' : `(${decimals})`}`);
    }
  }
}

export function isInstant({ kind }: SqlType): boolean {
  return kind === 'date' || kind === 'timestamp' || kind === 'timestamptz';
}
