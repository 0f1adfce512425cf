import { randomUUID } from 'node:crypto';
import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type { Column } from '../../src/connectors/api/column.js';
import type { ConnectorContext } from '../../src/connectors/api/context.js';
import { parseOptions } from '../../src/connectors/api/parse-options.js';
import type { Part } from '../../src/connectors/api/part.js';
import { TRUE } from '../../src/connectors/api/predicate.js';
import type { SlotConnector } from '../../src/connectors/api/slot-connector.js';
import { fileConnector } from '../../src/connectors/file/file-connector.js';
import { slotTable } from '../../src/connectors/slots/slot-table.js';
import { Database } from '../../src/engine/database.js';
import { FileRoots } from '../../src/engine/file-roots.js';
import { encodeRows } from '../../src/engine/parts/encode-rows.js';
import { inferColumns } from '../../src/engine/parts/infer-columns.js';
import { PartLoader } from '../../src/engine/parts/part-loader.js';
import { formatContext, type Workspace } from '../../src/engine/parts/workspace.js';
import { typeName, type SqlType } from '../../src/types/sql-type.js';

export type Files = Record<string, string | Uint8Array>;
type Options = Record<string, string>;

/** From `id int4, price numeric(6,2), tags text[]`. */
export function columnsOf(list: string): Column[] {
  return list.split(', ').map((entry) => {
    const [name, spelling] = entry.split(' ');
    return { name, type: typeOf(spelling) };
  });
}

function typeOf(spelling: string): SqlType {
  if (spelling.endsWith('[]')) return { kind: 'array', element: typeOf(spelling.slice(0, -2)) };
  const [kind, first, second] = spelling.split(/[(,)]/);
  if (!first) return { kind } as SqlType;
  return (second ? { kind, precision: +first, scale: +second } : { kind, length: +first }) as SqlType;
}

export async function writeFiles(folder: string, files: Files) {
  await mkdir(folder, { recursive: true });
  for (const [name, content] of Object.entries(files)) {
    await mkdir(dirname(join(folder, name)), { recursive: true });
    await writeFile(join(folder, name), content);
  }
}

/** Slot connectors and the part loader on a real DuckDB, without the server around them. Values are DuckDB's texts. */
export async function openSlotTables(moreRoots: string[] = []) {
  const home = await mkdtemp(join(tmpdir(), 'sluice-slots-'));
  const root = join(home, 'files');
  await mkdir(root);
  const localFiles = await FileRoots.open([root, ...moreRoots], join(root, 'data'));
  const database = await Database.open({
    file: ':memory:',
    scratchDirectory: join(home, 'scratch'),
    readableDirectories: localFiles.directories,
  });
  let folders = 0;

  async function statement<Result>(
    work: (context: ConnectorContext, workspace: Workspace) => Promise<Result>,
  ) {
    const { signal } = new AbortController();
    const releases: (() => void | Promise<void>)[] = [];
    const folder = database.spool.folder();
    try {
      return await work(
        { signal, localFiles, onEnd: (release) => releases.push(release) },
        { database, folder, signal },
      );
    } finally {
      for (const release of releases) await release();
      await folder.remove();
    }
  }

  async function rowsOf(parts: readonly Part[], columns: readonly Column[], workspace: Workspace) {
    const loader = new PartLoader(columns, workspace);
    await loader.load(parts);
    try {
      return await formatContext(workspace).query(
        `SELECT CAST(COLUMNS(*) AS VARCHAR) FROM ${loader.relation()}`,
      );
    } catch (error) {
      throw (await loader.diagnose()) ?? error;
    }
  }

  function table(raw: Options, declared?: string | Column[], store: SlotConnector = fileConnector) {
    const connector = slotTable(store);
    const options = parseOptions(connector.options, raw);
    const columns = async () => {
      if (declared) return typeof declared === 'string' ? columnsOf(declared) : declared;
      return statement(async (context, workspace) => {
        const { sample = [], columns } = await connector.describe(options, context);
        const known = columns.filter(({ name }) => !name.startsWith('_slot'));
        return [...(await inferColumns(sample, workspace)), ...known];
      });
    };
    return {
      columns,
      schema: async () => (await columns()).map(({ name, type }) => `${name} ${typeName(type)}`).join(', '),
      /** `only` names the columns to read. */
      rows: (...only: string[]) =>
        statement(async (context, workspace) => {
          const all = await columns();
          const wanted = all.filter(({ name }) => only.length === 0 || only.includes(name));
          const request = { columns: wanted, predicate: TRUE };
          const { parts } = await connector.scan({ name: 't', columns: all, options }, request, context);
          return rowsOf(parts, wanted, workspace);
        }),
      /** `rows` are in PostgreSQL's text form. */
      insert: (rows: (string | null)[][], ofBatch = {}) =>
        statement(async (context, workspace) => {
          const all = await columns();
          const connection = await database.connect();
          const encode = async (wanted: readonly Column[], format, { where = [], after } = {}) => {
            const isKept = (row) => where.every(({ column, text }) => row[all.indexOf(column)] === text);
            const loader = new PartLoader(wanted, workspace);
            await loader.load([rowsPart(project(rows.filter(isKept), all, wanted))]);
            return encodeRows(connection, `FROM ${loader.relation()}`, wanted, format, workspace, after);
          };
          const request = {
            commitId: randomUUID(),
            rowCount: rows.length,
            async *rows(wanted: readonly Column[]) {
              yield project(rows, all, wanted);
            },
            encode,
            ...ofBatch,
          };
          await connector
            .insert?.({ name: 't', columns: all, options }, request, context)
            .finally(() => connection.close());
        }),
    };
  }

  return {
    root,
    statement,
    table,
    /** A table over a new folder that holds the files. `path` is within that folder. */
    async over(files: Files, options: Options = {}, columns?: string | Column[]) {
      const folder = `f${++folders}`;
      await writeFiles(join(root, folder), files);
      return {
        folder: join(root, folder),
        ...table({ ...options, path: `${folder}/${options.path ?? ''}` }, columns),
      };
    },
    load: (parts: readonly Part[], columns: string) =>
      statement((_, workspace) => rowsOf(parts, columnsOf(columns), workspace)),
    async close() {
      await database.close();
      await rm(home, { recursive: true, force: true });
    },
  };
}

export type SlotTables = Awaited<ReturnType<typeof openSlotTables>>;

export function rowsPart(rows: (string | null)[][], rest = {}): Part {
  return {
    kind: 'rows',
    name: 'rows',
    async *read() {
      yield { rows, bytes: rows.length };
    },
    ...rest,
  };
}

function project(rows: (string | null)[][], all: readonly Column[], wanted: readonly Column[]) {
  const indexes = wanted.map(({ name }) => all.findIndex((column) => column.name === name));
  return rows.map((row) => indexes.map((index) => row[index] ?? null));
}
