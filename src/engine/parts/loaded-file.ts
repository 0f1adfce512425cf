import type { Column } from '../../connectors/api/column.js';
import type { Part } from '../../connectors/api/part.js';
import { quoteText } from '../../duckdb-sql/quote.js';
import { SluiceError } from '../../errors/sluice-error.js';
import { bindColumns } from '../../formats/bind-columns.js';
import { columnReader, type ColumnReader } from '../../formats/column-reader.js';
import { inFile } from '../../formats/file-error.js';
import type { FieldPick, FormatContext, OpenedFile } from '../../formats/opened-file.js';
import { valueError } from '../../formats/values/value-error.js';
import { withoutPath } from './open-bytes-part.js';

/** A spooled file, with its fields bound to the columns of a scan. */
export class LoadedFile {
  private readonly picks: FieldPick[] = [];
  /** For each column. There is none for a constant of the part. */
  readonly readers: (ColumnReader | undefined)[] = [];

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
    const spelling = { ...part.format, patternOnly: part.kind === 'rows' };
    try {
      const fields =
        part.kind === 'rows'
          ? stored.map((column) => [columns.indexOf(column)])
          : bindColumns(file, stored, part.layout, part.format.missing_columns);
      for (const column of columns) {
        const indexes = fields[stored.indexOf(column)];
        loaded.readers.push(
          indexes && (await columnReader(file, column, indexes, loaded.picks, spelling, context)),
        );
      }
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
    return this.file.select(`[${paths.map(quoteText).join(', ')}]`, this.picks);
  }

  /** Reads all of the file, and describes its first bad row or value. */
  async diagnose(context: FormatContext): Promise<SluiceError | undefined> {
    const checked = this.readers.flatMap((reader) => (reader?.check ? [{ ...reader.check, ...reader }] : []));
    const faults = checked.map(
      ({ failsSql, textSql }, index) => `WHEN ${failsSql} THEN ['${index}', ${textSql}]`,
    );
    const fields = this.fieldsSql([this.path]);
    try {
      const [[row, fault] = []] = await context.query(`
        SELECT number, CASE WHEN false THEN [''] ${faults.join(' ')} END AS fault
        FROM (SELECT row_number() OVER () AS number, * FROM (${fields})) WHERE fault IS NOT NULL LIMIT 1`);
      const [index, text = ''] = (fault ?? []) as string[];
      const bad = checked[Number(index)];
      if (!bad) return void (await context.query(`SELECT max(hash(COLUMNS(*))) FROM (${fields})`));
      const place = `${await this.file.locate(Number(row))}, column "${bad.column.name}"`;
      const error = valueError(text, bad.column.type, bad.spelling);
      return error.within(this.part.kind === 'rows' ? place : `file "${this.name}", ${place}`);
    } catch (error) {
      return this.explain(error, context);
    }
  }

  private explain(error: unknown, context: FormatContext): Promise<SluiceError> {
    return explainFailure(error, this.name, this.file, context);
  }
}

/** Names the file in a failure to read it, and the line too if the format can find one. */
export async function explainFailure(
  error: unknown,
  name: string,
  file: OpenedFile,
  context: FormatContext,
): Promise<SluiceError> {
  context.signal.throwIfAborted();
  const isFromEngine = error instanceof SluiceError && error.details.cause !== undefined;
  const fault = isFromEngine ? await file.findFault?.().catch((thrown: unknown) => thrown) : undefined;
  return inFile(name, fault ?? withoutPath(error, file.path, name));
}
