type ScalarType = 'VARCHAR' | 'BIGINT' | 'DOUBLE' | 'BOOLEAN';

export type ScalarValue = string | bigint | number | boolean;

/**
 * A pure function that DuckDB calls in JavaScript, for what SQL cannot say exactly. It runs on the main thread, a
 * row at a time, so it is a last resort. A NULL argument gives NULL without a call. It may throw a `SluiceError`.
 */
export interface ScalarFunction {
  readonly name: string;
  readonly parameters: readonly ScalarType[];
  readonly returns: ScalarType;
  readonly compute: (...values: never[]) => ScalarValue | null;
}
