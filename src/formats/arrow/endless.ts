/** Arrow has no infinite times. Like DuckDB in Parquet, Sluice lets the largest numbers stand for them. */
export const ENDLESS_DAYS = 2 ** 31 - 1;
export const ENDLESS_MICROS = 2n ** 63n - 1n;
