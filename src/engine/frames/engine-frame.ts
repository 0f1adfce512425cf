import type { Frame, Summary, WrittenFile } from '../../connectors/api/frames.js';
import { columnAt } from '../../duckdb-sql/storage-type.js';
import { jsonOfValue } from '../../formats/parquet/json-of-value.js';
import type { ParquetField } from '../../formats/parquet/parquet-schema.js';
import { rowsOf, type TextRow } from '../../types/row-batch.js';
import { formatContext, type Workspace } from '../parts/workspace.js';
import { columnsNamed, sameKeySql, selectSql, textSql, type Relation } from './relation.js';
import { summarize } from './summarize.js';
import { writeRelation } from './write-relation.js';

/** A query over spooled files, which runs whenever its rows are needed. */
export class EngineFrame implements Frame, Relation {
  constructor(
    readonly sql: string,
    readonly fields: readonly ParquetField[],
    private readonly workspace: Workspace,
  ) {}

  matching(other: EngineFrame, key: readonly string[]): Frame {
    return this.filtered('SEMI', other, key);
  }

  without(other: EngineFrame, key: readonly string[]): Frame {
    return this.filtered('ANTI', other, key);
  }

  updatedBy(other: EngineFrame, key: readonly string[]): Frame {
    const values = this.fields.map(({ name }, index) => {
      const place = other.fields.findIndex((field) => field.name === name);
      const own = `own.${columnAt(index)}`;
      return place < 0 ? own : `CASE WHEN other.found THEN other.${columnAt(place)} ELSE ${own} END`;
    });
    const joined = `(${this.sql}) AS own
      LEFT JOIN (SELECT *, true AS found FROM (${other.sql})) AS other ON ${sameKeySql(this, other, key)}`;
    return this.like(selectSql(values, joined));
  }

  async distinct(names: readonly string[], most?: number): Promise<TextRow[]> {
    const texts = columnsNamed(this, names).map(textSql).join(', ');
    const sql = `SELECT DISTINCT ${texts} FROM (${this.sql}) LIMIT ${most ?? 'NULL'}`;
    return (await formatContext(this.workspace).query(sql)) as TextRow[];
  }

  summarize(names: readonly string[]): Promise<Summary> {
    return summarize(`(${this.sql})`, columnsNamed(this, names), formatContext(this.workspace));
  }

  async *records(): AsyncGenerator<unknown[]> {
    const { database, signal } = this.workspace;
    const texts = this.fields.map(({ type }, index) => jsonOfValue(columnAt(index), type));
    const recordOf = (row: TextRow): unknown =>
      Object.fromEntries(
        this.fields.flatMap(({ name }, index) => (row[index] ? [[name, JSON.parse(row[index])]] : [])),
      );
    const connection = await database.connect();
    try {
      for await (const batch of await connection.materialize(selectSql(texts, `(${this.sql})`), signal))
        yield rowsOf(batch).map(recordOf);
    } finally {
      connection.close();
    }
  }

  write(names: readonly string[], partitionBy: readonly string[] = []): Promise<WrittenFile[]> {
    return writeRelation(this, names, partitionBy, formatContext(this.workspace));
  }

  private filtered(join: 'SEMI' | 'ANTI', other: EngineFrame, key: readonly string[]): Frame {
    return this.like(`SELECT own.* FROM (${this.sql}) AS own
      ${join} JOIN (${other.sql}) AS other ON ${sameKeySql(this, other, key)}`);
  }

  private like(sql: string): Frame {
    return new EngineFrame(sql, this.fields, this.workspace);
  }
}
