import type { Column } from '../../connectors/api/column.js';
import type { Part } from '../../connectors/api/part.js';
import { quoteText } from '../../duckdb-sql/quote.js';
import { SluiceError } from '../../errors/sluice-error.js';
import { bindColumns } from '../../formats/bind-columns.js';
import { columnReader, type ColumnReader } from '../../formats/column-reader.js';
import type { FieldPick, FormatContext, OpenedFile } from '../../formats/opened-file.js';
import { explainFailure, withoutPath } from './explain-failure.js';
import type { Rejects } from './rejects.js';
import type { ScannedFile } from './scanned-file.js';
import { ValueChecks } from './value-checks.js';

/** A spooled file, with its fields bound to the columns of a scan. */
export class LoadedFile implements ScannedFile {
  private readonly picks: FieldPick[] = [];
  /** For each column. There is none for a constant of the part. */
  readonly readers: (ColumnReader | undefined)[] = [];
  private readonly checks = new ValueChecks();
  private hasBadValues = false;

  private constructor(
    readonly part: Part,
    private readonly name: string,
    private readonly file: OpenedFile,
  ) {}

  static async bind(
    part: Part,
    name: string,
    file: OpenedFile,
    columns: readonly Column[],
    context: FormatContext,
  ): Promise<LoadedFile> {
    const loaded = new LoadedFile(part, name, file);
    const stored = columns.filter((column) => !Object.hasOwn(part.constants ?? {}, column.name));
    // A source that filters by a date pattern would not find dates that are written in any other way.
    const spelling = { ...part.format, patternOnly: part.kind === 'rows' && !part.readsIsoDates };
    const read = async (column: Column, indexes: readonly number[]): Promise<ColumnReader> =>
      loaded.checks.add(await columnReader(file, column, indexes, loaded.picks, spelling, context));
    try {
      const fields =
        part.kind !== 'bytes'
          ? stored.map((column) => [(part.layout ?? columns).findIndex(({ name }) => name === column.name)])
          : bindColumns(file, stored, part.layout, part.format.missing_columns);
      for (const column of columns) {
        const indexes = fields[stored.indexOf(column)];
        loaded.readers.push(indexes && (await read(column, indexes)));
      }
      if (!skipsBadRows(part)) return loaded;
      // A row is bad or not whichever of its columns are read.
      const { layout = [] } = part;
      for (const column of layout.filter(({ name }) => !stored.some((own) => own.name === name)))
        await read(column, bindColumns(file, [column], layout, 'null').flat());
      loaded.checks.sortBy(layout);
    } catch (error) {
      throw await loaded.explain(error, context);
    }
    return loaded;
  }

  get path(): string {
    return this.file.path;
  }

  /** The query that the readers' SQL selects from. */
  fieldsSql(paths: readonly string[]): string {
    const fields = this.file.select(`[${paths.map(quoteText).join(', ')}]`, this.picks);
    // OFFSET keeps the statement's own filters above this one, where no bad row can make them fail.
    return this.hasBadValues ? `SELECT * FROM (${fields}) WHERE ${this.checks.passSql()} OFFSET 0` : fields;
  }

  /** Reads all of the file, and from now on leaves out the rows with a value that does not fit. */
  async skipBadValues(rejects: Rejects, context: FormatContext): Promise<void> {
    const { checks, file, name } = this;
    const fields = this.fieldsSql([this.path]);
    try {
      const count = await checks.count(fields, context);
      if (count === 0) return;
      this.hasBadValues = true;
      const bad = rejects.room > 0 ? await checks.first(rejects.room, fields, context) : [];
      const rows = bad.map(({ row }) => row);
      const raw = rows.length > 0 ? await file.recall?.(rows) : [];
      for (const [index, { row, column, error }] of bad.entries()) {
        const origin = raw?.[index] ?? { place: await file.locate(row) };
        rejects.add(name, { ...origin, column, message: error.message });
      }
      rejects.count(name, count - bad.length);
    } catch (error) {
      throw await this.explain(error, context);
    }
  }

  /** Reads all of the file, and describes its first bad row or value. */
  async diagnose(context: FormatContext): Promise<SluiceError | undefined> {
    const fields = this.fieldsSql([this.path]);
    try {
      const [bad] = await this.checks.first(1, fields, context);
      if (!bad) return void (await context.query(`SELECT max(hash(COLUMNS(*))) FROM (${fields})`));
      const place = `${await this.file.locate(bad.row)}, column "${bad.column}"`;
      return bad.error.within(this.part.kind !== 'bytes' ? place : `file "${this.name}", ${place}`);
    } catch (error) {
      return this.explain(error, context);
    }
  }

  private async explain(error: unknown, context: FormatContext): Promise<SluiceError> {
    context.signal.throwIfAborted();
    if (this.part.kind === 'copy') return SluiceError.from(withoutPath(error, this.path, this.name));
    return explainFailure(error, this.name, this.file, context);
  }
}

export function skipsBadRows(part: Part): boolean {
  return part.format?.on_error === 'skip';
}
