import { readFileSync } from 'node:fs';
import type pg from 'pg';
import { expect } from 'vitest';
import { rowsOf } from '../support/sluice.js';

/** Each paragraph of the file is a title, a query, and its rows after `--> `. */
export const TOOL_QUERIES = readFileSync(new URL('tool-queries.sql', import.meta.url), 'utf8')
  .trim()
  .split('\n\n')
  .slice(1)
  .map((sql) => ({
    title: sql.slice('-- '.length, sql.indexOf('\n')),
    sql,
    rows: [...sql.matchAll(/^--> (.*)$/gm)].map(([, row]) => row),
  }));

/** `source` makes `clicks` a connector table. */
export async function prepareShop(administrator: pg.Client, source = '') {
  await administrator.query(`
    CREATE TABLE clicks (page text, at timestamptz) ${source};
    CREATE TABLE orders (id serial PRIMARY KEY, total numeric(8, 2) NOT NULL DEFAULT 0, tags text[]);
    CREATE TABLE salaries (amount int);
    CREATE VIEW pages AS SELECT DISTINCT page FROM clicks;
    COMMENT ON TABLE clicks IS 'Raw'; COMMENT ON COLUMN orders.total IS 'Net';
    CREATE ROLE analyst LOGIN PASSWORD 'p';
    GRANT SELECT ON clicks, pages TO analyst; GRANT SELECT, INSERT ON orders TO analyst`);
}

export async function checkToolQuery(client: pg.Client, { sql, rows }: (typeof TOOL_QUERIES)[number]) {
  expect((await rowsOf(client, sql)).map((row) => row.map((value) => value ?? '∅').join('|'))).toEqual(rows);
}
