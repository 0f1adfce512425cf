import type { Node } from 'libpg-query';
import { descendants, namesOf } from './ast.js';
import type { Environment, ForeignRelation, Namespace } from './environment.js';
import type { Parameters } from './parameters.js';
import type { Scope } from './query/scope.js';
import type { Summary } from './query/summary.js';

/** Where in a statement the compiler stands. */
export interface Context {
  readonly compilation: Compilation;
  readonly namespace: Namespace;
  readonly scope: Scope;
}

/** No SQL that a user wrote can hold a NUL, so these marks cannot be forged. */
const SCAN_MARK = /\0(\d+)\0/g;
const SUMMARY_MARK = /\0summary\d+\0/g;

/** The state of compiling one statement. */
export class Compilation {
  /** One entry for each mention of a connector's table. */
  readonly scans: ForeignRelation[] = [];
  /** The oids of the local tables that are read. */
  readonly reads = new Set<number>();
  /** The SELECTs that a source might group for, each after those within it. */
  readonly summaries: Summary[] = [];
  /** The definition of each WITH query that is not recursive, by its name in DuckDB's SQL. */
  readonly commonTables = new Map<string, string>();
  volatileCalls = 0;
  /** It reads through a view that may hide data from the session's role. */
  borrowsRights = false;
  /** Where in the statement the compiler failed. */
  faultLocation: number | undefined;
  private readonly labels: string[] = [];
  private summaryMarks = 0;
  private readonly unsearched: Node[] = [];
  private readonly mentioned = new Set<string>();

  constructor(
    readonly environment: Environment,
    readonly parameters: Parameters,
  ) {}

  /** Takes note of a tree that is being compiled: the statement's, or a view's. */
  include(tree: Node): void {
    this.unsearched.push(tree);
  }

  /** Whether one of those trees names such a column anywhere. */
  mentions(column: string): boolean {
    for (const { fields } of descendants(this.unsearched.splice(0), 'ColumnRef'))
      this.mentioned.add(namesOf(fields).at(-1) ?? '');
    return this.mentioned.has(column);
  }

  /** A name that nothing else in the statement has, so DuckDB's rules for finding names never come into play. */
  newName(label: string): string {
    return `v${this.labels.push(label) - 1}_`;
  }

  /** Puts the user's names back into a text that came from DuckDB. */
  relabel(text: string): string {
    return text.replace(/\bv\d+_\b/g, (name) => this.labels[Number(name.slice(1, -1))] ?? name);
  }

  /** Stands in the SQL for a table whose rows are not fetched yet. */
  markScan(relation: ForeignRelation): string {
    return scanMark(this.scans.push(relation) - 1);
  }

  newSummaryMark(): string {
    return `\0summary${this.summaryMarks++}\0`;
  }

  /** Runs `compile`, and blames `location` for a failure that nothing within has been blamed for. */
  at<Result>(location: number | undefined, compile: () => Result): Result {
    try {
      return compile();
    } catch (error) {
      this.faultLocation ??= location;
      throw error;
    }
  }
}

/** False only if the SQL has the same value for every row. */
export function namesColumn(sql: string): boolean {
  return columnsIn(sql).size > 0;
}

export function columnsIn(sql: string): Set<string> {
  return new Set(sql.match(/\bv\d+_\b/g));
}

export function scanMark(index: number): string {
  return `\0${index}\0`;
}

/** Replaces the mark of each scan with a relation whose columns go by position. */
export function fillScans(sql: string, relations: readonly string[]): string {
  return sql.replace(SCAN_MARK, (mark, index: string) => relations[Number(index)] ?? mark);
}

export function scansIn(sql: string): number[] {
  return [...new Set(Array.from(sql.matchAll(SCAN_MARK), ([, index]) => Number(index)))];
}

export function withoutSummaryMarks(sql: string): string {
  return sql.replace(SUMMARY_MARK, '');
}
