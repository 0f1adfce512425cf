import type { Column } from '../../connectors/api/column.js';
import type { SluiceError } from '../../errors/sluice-error.js';
import type { ColumnReader } from '../../formats/column-reader.js';
import type { FormatContext } from '../../formats/opened-file.js';
import { valueError } from '../../formats/values/value-error.js';

type Check = NonNullable<ColumnReader['check']> & { readonly column: Column };

/** The first value of a row that does not fit its column. */
interface BadValue {
  /** Counted from 1. */
  readonly row: number;
  readonly column: string;
  readonly error: SluiceError;
}

/** Finds the values of one file that do not fit. `fieldsSql` is the query that the readers select from. */
export class ValueChecks {
  private readonly checks: Check[] = [];

  add(reader: ColumnReader): ColumnReader {
    if (reader.check) this.checks.push({ ...reader.check, column: reader.column });
    return reader;
  }

  /** Of several bad values in a row, the one that comes first among these columns is blamed. */
  sortBy(columns: readonly Column[]): void {
    const place = ({ column }: Check): number => columns.findIndex(({ name }) => name === column.name);
    this.checks.sort((a, b) => place(a) - place(b));
  }

  /** Whether all of a row's values fit. */
  passSql(): string {
    return `${this.faultSql()} IS NULL`;
  }

  /** How many rows have a bad value. */
  async count(fieldsSql: string, context: FormatContext): Promise<number> {
    if (this.checks.length === 0) return 0;
    const [row] = await context.query(`SELECT count(${this.faultSql()}) FROM (${fieldsSql})`);
    return Number(row?.[0]);
  }

  async first(most: number, fieldsSql: string, context: FormatContext): Promise<BadValue[]> {
    const rows = (await context.query(`
      SELECT number, ${this.faultSql()} AS fault FROM (SELECT row_number() OVER () AS number, * FROM (${fieldsSql}))
      WHERE fault IS NOT NULL LIMIT ${most}`)) as [bigint, [string, string]][];
    return rows.flatMap(([number, [index, text]]) => {
      const check = this.checks[Number(index)];
      if (!check) return [];
      const { column, spelling } = check;
      return { row: Number(number), column: column.name, error: valueError(text, column.type, spelling) };
    });
  }

  private faultSql(): string {
    const faults = this.checks.map(
      ({ failsSql, textSql }, index) => `WHEN ${failsSql} THEN ['${index}', ${textSql}]`,
    );
    return `CASE WHEN false THEN [''] ${faults.join(' ')} END`;
  }
}
