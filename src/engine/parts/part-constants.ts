import type { Column } from '../../connectors/api/column.js';
import type { Part } from '../../connectors/api/part.js';
import { quoteText } from '../../duckdb-sql/quote.js';
import { storageType } from '../../duckdb-sql/storage-type.js';
import type { FormatContext } from '../../formats/opened-file.js';
import { holdsValue, readValue } from '../../formats/values/read-value.js';
import { valueError } from '../../formats/values/value-error.js';

/** The values of a column that is constant within each part, checked against its type. */
export class PartConstants {
  /** From a part's text to DuckDB's. */
  private readonly texts = new Map<string, string | null>();

  constructor(private readonly column: Column) {}

  async add(parts: readonly Part[], context: FormatContext): Promise<void> {
    const { name, type } = this.column;
    const given = [...new Set(parts.flatMap((part) => this.textOf(part) ?? []))];
    if (given.length === 0 || type.kind === 'text') return;
    const rows = (await context.query(`
      SELECT v, CAST(${readValue('v', type, {})} AS VARCHAR), ${holdsValue('v', type)}
      FROM unnest([${given.map(quoteText).join(', ')}]) AS given(v)`)) as [string, string | null, boolean][];
    for (const [text, value, isExpected] of rows) {
      if (value === null && isExpected) {
        const part = parts.find((each) => this.textOf(each) === text);
        throw valueError(text, type, {}).within(`file "${part?.name}", column "${name}"`);
      }
      this.texts.set(text, value);
    }
  }

  /** The value in a query that reads one file of each of these parts and numbers them in `file_index`. */
  sql(parts: readonly Part[]): string {
    const storage = storageType(this.column.type);
    const literals = parts.map((part) => {
      const text = this.textOf(part);
      const value = text !== null && this.texts.has(text) ? this.texts.get(text) : text;
      return typeof value === 'string' ? quoteText(value) : 'NULL';
    });
    if (new Set(literals).size === 1) return `CAST(${literals[0]} AS ${storage})`;
    return `CAST([${literals.join(', ')}] AS ${storage}[])[CAST(file_index AS BIGINT) + 1]`;
  }

  private textOf({ constants = {} }: Part): string | null {
    return Object.hasOwn(constants, this.column.name) ? (constants[this.column.name] ?? null) : null;
  }
}
