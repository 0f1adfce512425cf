import { randomBytes } from 'node:crypto';
import { quoteName, quoteText } from '../duckdb-sql/quote.js';
import type { TextRow } from '../types/row-batch.js';
import { FIXTURE_COLUMNS, fixtureRows, ID_COLUMN, type FixtureColumn } from './fixture.js';
import { Random } from './random.js';
import type { Place, Subject } from './subject.js';

const ROW_COUNT = 96;
/** The rows go in in this many shares, so that a source of files has several. */
const SHARES = 3;

/** One check's own place at the source, with temporary tables on it. */
export class Trial {
  /** The connector's table. */
  readonly table: string;
  /** A plain table with the rows that the connector's should have. */
  readonly copy: string;
  readonly rows: readonly TextRow[];
  readonly random: Random;
  private readonly tables: string[] = [];
  private filled?: Promise<readonly TextRow[]>;

  static async begin(subject: Subject, inOneFile = false): Promise<Trial> {
    const name = `conformance_${randomBytes(6).toString('hex')}`;
    const columns = [ID_COLUMN, ...(subject.columns ?? FIXTURE_COLUMNS)];
    const place = await subject.newPlace(name, columns);
    return new Trial(subject, name, columns, inOneFile ? (place.oneFile ?? place) : place);
  }

  private constructor(
    readonly subject: Subject,
    name: string,
    readonly columns: readonly FixtureColumn[],
    readonly place: Place,
  ) {
    this.table = name;
    this.copy = `${name}_copy`;
    this.random = new Random(subject.seed ?? 1);
    this.rows = fixtureRows(columns.slice(1), ROW_COUNT, this.random);
  }

  query(sql: string): Promise<readonly TextRow[]> {
    return this.subject.query(sql);
  }

  /** Makes both tables, and gives each the same rows. */
  async fill(rows = this.rows): Promise<void> {
    await this.query(`CREATE TEMP TABLE ${this.copy} (${definitionsOf(this.columns)})`);
    this.tables.push(this.copy);
    await this.register(this.table);
    const size = Math.ceil(rows.length / SHARES);
    for (let start = 0; start < rows.length; start += size) await this.add(rows.slice(start, start + size));
  }

  /** For checks that share a place and leave it as it is. Gives what its table must show. */
  fillOnce(): Promise<readonly TextRow[]> {
    return (this.filled ??= this.fill().then(() => this.select(this.copy)));
  }

  /** To both tables. */
  async add(rows: readonly TextRow[]): Promise<void> {
    await this.insert(this.copy, rows);
    await (this.place.load ? this.place.load(this.columns, rows) : this.insert(this.table, rows));
  }

  /** A table on the trial's place. */
  async register(name: string, moreOptions: Place['options'] = {}): Promise<void> {
    await this.query(this.registration(name, moreOptions));
    this.tables.push(name);
  }

  registration(name: string, moreOptions: Place['options']): string {
    const { pruningColumn } = this.subject;
    const columns = definitionsOf([...this.columns, ...(pruningColumn ? [pruningColumn] : [])]);
    const options = Object.entries({ ...this.place.options, ...moreOptions })
      .map(([option, value]) => `${quoteName(option)} = ${quoteText(value)}`)
      .join(', ');
    return `CREATE TEMP TABLE ${name} (${columns}) USING ${quoteName(this.place.connector)} WITH (${options})`;
  }

  async insert(table: string, rows: readonly TextRow[]): Promise<void> {
    await this.query(this.insertion(table, rows));
  }

  insertion(table: string, rows: readonly TextRow[]): string {
    const tuples = rows.map(
      (row) => `(${row.map((value) => (value === null ? 'NULL' : quoteText(value))).join(', ')})`,
    );
    return `INSERT INTO ${table} (${this.columnList}) VALUES ${tuples.join(', ')}`;
  }

  select(table: string, condition?: string, columns?: string): Promise<readonly TextRow[]> {
    return this.query(this.selection(table, condition, columns));
  }

  selection(table: string, condition = 'true', columns = this.columnList): string {
    return `SELECT ${columns} FROM ${table} WHERE ${condition} ORDER BY id`;
  }

  async without<Result>(feature: 'pushdown' | 'cache', work: () => Promise<Result>): Promise<Result> {
    await this.query(`SET sluice.${feature} = off`);
    try {
      return await work();
    } finally {
      await this.query(`SET sluice.${feature} = on`);
    }
  }

  /** Leaves the connection as it was. What was written stays at the source. */
  async end(): Promise<void> {
    await this.query('ROLLBACK');
    for (const table of this.tables.splice(0)) await this.query(`DROP TABLE IF EXISTS ${table}`);
  }

  private get columnList(): string {
    return this.columns.map(({ name }) => name).join(', ');
  }
}

function definitionsOf(columns: readonly Pick<FixtureColumn, 'name' | 'type'>[]): string {
  return columns.map(({ name, type }) => `${name} ${type}`).join(', ');
}
