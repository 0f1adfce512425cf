import type { Random } from '../support/seeded-random.js';
import { COLUMNS, FAMILIES, conditionOf } from './awkward-rows.js';

/** In these statements a table is `@name`. The same with plain tables in their places has the same rows. */
export const REMOTE_TABLES = ['whole', 'split', 'shared', 'loose', 'few'];
export const LOCAL_TABLES = ['tiny', 'some'];

const NAMES = ['id', ...COLUMNS.map(({ name }) => name)];

export class RandomStatements {
  constructor(private readonly random: Random) {}

  join(): string {
    const { pick, below } = this.random;
    // Keys rule rows out only where one side lacks values that a source has.
    const uneven = [below(3) ? this.remote() : this.side(), pick(['@tiny', '@few', this.side()])];
    const [a, b] = below(2) ? uneven : uneven.reverse();
    const c = this.side();
    const kind = () => pick(['', '', 'LEFT', 'LEFT', 'RIGHT', 'FULL']);
    const [x, y] = this.keys('a.', 'b.');
    const not = pick(['', '', 'NOT']);
    const on = this.match('a.', 'b.');
    const third = `${kind()} JOIN ${c} c ON ${this.match(pick(['a.', 'b.']), 'c.')}`;
    const pair = `SELECT a.id, b.id FROM ${a} a ${kind()} JOIN ${b} b ON ${on}`;
    if (below(5) === 0) return pair;
    return pick([
      pair + this.where(pick(['a.', 'b.'])),
      `SELECT a.id, b.id, c.id FROM ${a} a ${kind()} JOIN ${b} b ON ${on} ${third}`,
      `SELECT a.id, b.id, c.id FROM ${a} a ${kind()} JOIN ${b} b ON ${on} ${third}${this.where('c.')}`,
      `SELECT a.id FROM ${a} a WHERE ${x} ${not} IN (SELECT ${y} FROM ${b} b) ${pick(['', '', 'OR a.id = 1'])}`,
      `SELECT a.id FROM ${a} a WHERE ${not} EXISTS (SELECT FROM ${b} b WHERE ${on})`,
      `SELECT a.id, (SELECT count(*) FROM ${b} b WHERE ${on}) FROM ${a} a`,
      `SELECT a.id, ${x} IN (SELECT ${y} FROM ${b} b WHERE ${on}) FROM ${a} a`,
      `SELECT a.id FROM ${a} a WHERE ${x} ${pick(['=', '<', '>='])} (SELECT ${y} FROM ${b} b ORDER BY id, 1 LIMIT 1)`,
      `SELECT a.id, l.id FROM ${a} a LEFT JOIN LATERAL (SELECT b.id FROM ${b} b WHERE ${on} ORDER BY 1 LIMIT 2) l ON true`,
      `WITH w AS (SELECT * FROM ${a} s) SELECT a.id, b.id, (SELECT sum(id) FROM w) FROM w a JOIN ${b} b ON ${on}`,
      `WITH w AS (SELECT * FROM ${a} s) SELECT a.id, b.id, c.id FROM w a JOIN ${b} b ON ${on} JOIN w c ON ${this.match('b.', 'c.')}`,
      `SELECT a.id, g.n FROM ${a} a JOIN (SELECT ${y} AS k, count(*) AS n FROM ${b} b GROUP BY ${pick(['1', '1', 'ROLLUP (1)'])}
        HAVING count(*) ${pick(['<', '>', '='])} 2) g ON ${pick([`${x} = g.k`, `${x} IS NOT DISTINCT FROM g.k`, 'a.id = g.n'])}`,
      // Only bare tables: within a recursive term, DuckDB's DISTINCT ON does not always give the same rows.
      `WITH RECURSIVE r AS (SELECT id, 0 AS depth FROM ${a} s WHERE id < 3 UNION
        SELECT b.id, depth + 1 FROM r JOIN ${this.remote()} b ON b.small = r.id JOIN @tiny c ON ${this.match('b.', 'c.')} WHERE depth < 2) TABLE r`,
    ]);
  }

  /** Shows only what it is ordered by, so that it does not matter which of several equal rows come. */
  top(): string {
    const { pick, below } = this.random;
    const names = Array.from({ length: 1 + below(3) }, () => `a.${pick(NAMES)}`);
    // In this order one part holds back rows that come before all of the next part's.
    const [table, split] = pick([
      ['split', 'small'],
      ['loose', 'yes'],
    ]);
    if (below(5) === 0)
      return `SELECT ${split}, id FROM @${table} WHERE id % ${2 + below(2)} = 1 ORDER BY 1 ${pick(['', 'DESC'])}, 2 LIMIT ${1 + below(3)}`;
    const order = names.map(
      (name) => `${name} ${pick(['', 'DESC'])} ${pick(['', 'NULLS FIRST', 'NULLS LAST'])}`,
    );
    const joined = `${this.remote()} a ${pick(['LEFT', 'LEFT', 'RIGHT', ''])} JOIN ${this.side()} b ON ${this.match('a.', 'b.')}`;
    const from = pick([
      `${this.remote()} a`,
      `${this.remote()} a`,
      '@split a',
      '@loose a',
      `${this.side()} a`,
      joined,
    ]);
    const where = pick([
      '',
      ' WHERE a.id % 7 = 3',
      ' WHERE a.id % 2 = 0',
      ' WHERE a.id % 3 = 0',
      this.where('a.'),
      this.where('a.'),
    ]);
    return `SELECT ${names} FROM ${from}${where} ORDER BY ${order} LIMIT ${1 + below(5)} OFFSET ${pick([0, 0, 3])}`;
  }

  aggregate(): string {
    const { pick, below } = this.random;
    const call = () =>
      pick([
        'count(*)',
        `count(${pick(NAMES)})`,
        `sum(${pick(['id', 'small', 'big', 'amount'])})`,
        `${pick(['min', 'max'])}(${pick(NAMES.filter((name) => name !== 'yes'))})`,
        pick(['count(1) + 1', 'sum(big) / 2', 'sum(count(*)) OVER ()', 'max(id) - min(small)']),
        pick([
          'count(*)',
          'count(DISTINCT small)',
          'count(*) FILTER (WHERE yes)',
          '(SELECT sum(a.id))',
          'avg(id)',
        ]),
      ]);
    const keys = Array.from({ length: below(3) }, () =>
      pick([...NAMES, 'lower(word)', 'small % 2', 'wall::date']),
    );
    const from = `FROM ${below(4) ? this.remote() : this.side()} a${pick([this.where('a.'), this.where('a.'), ' WHERE id > 999'])}`;
    if (keys.length > 0 && below(6) === 0) return `SELECT DISTINCT ${keys} ${from}`;
    const grouping = keys.length > 0 ? ` GROUP BY ${pick([keys, keys, keys, `ROLLUP (${keys})`])}` : '';
    const having = pick(['', '', ' HAVING count(*) > 2', ' HAVING min(id) < 9']);
    return `SELECT ${[...keys, call(), call()]} ${from}${grouping}${having}`;
  }

  private remote(): string {
    return `@${this.random.pick(REMOTE_TABLES)}`;
  }

  /** A table, or a query with the same columns. */
  private side(): string {
    const { pick, below } = this.random;
    const table = () => (below(5) < 3 ? this.remote() : `@${pick(LOCAL_TABLES)}`);
    const name = pick(NAMES);
    if (below(2) === 0) return table();
    return pick([
      `(SELECT * FROM ${table()} WHERE ${conditionOf(this.random, below(2))})`,
      `(SELECT * FROM ${table()} WHERE id ${pick(['= 2', '< 4', '% 9 = 1', '> 999'])})`,
      `(SELECT * FROM ${table()} ORDER BY ${name} ${pick(['', 'DESC'])}, id LIMIT 3 OFFSET ${below(2)})`,
      `(SELECT DISTINCT ON (${name}) * FROM ${table()} ORDER BY ${name}, id)`,
      `(SELECT * FROM ${table()} ${pick(['UNION ALL', 'UNION', 'EXCEPT', 'INTERSECT'])} SELECT * FROM ${table()})`,
      `(SELECT rank() OVER (PARTITION BY ${name} ORDER BY id)::int AS id, ${NAMES.slice(1)} FROM ${table()})`,
      `(SELECT sum(id) OVER (PARTITION BY ${name})::int AS id, ${NAMES.slice(1)} FROM ${table()})`,
      `(SELECT * FROM (VALUES ${[0, 1].map((id) => this.row(id))}) v(${NAMES}))`,
    ]);
  }

  private row(id: number): string {
    const value = (values: readonly string[]) =>
      this.random.pick([...values.map((text) => `'${text}'`), 'NULL']);
    return `(${id}, ${COLUMNS.map(({ type, values }) => `${value(values)}::${type}`)})`;
  }

  /** Two values that can be compared. */
  private keys(...tables: [string, string]): string[] {
    const { pick, below } = this.random;
    if (below(4) === 0) return tables.map((table) => table + pick(['id', 'id', 'small']));
    const first = pick(COLUMNS);
    const { casts, constants } = FAMILIES[first.family];
    return tables.map((table) => {
      const column = below(3) ? first : pick(COLUMNS.filter(({ family }) => family === first.family));
      const bare = table + column.name;
      return below(3) ? bare : pick([`${bare}::${pick(casts)}`, `coalesce(${bare}, ${pick(constants)})`]);
    });
  }

  private match(one: string, other: string): string {
    const { pick, below } = this.random;
    const operators = [
      '=',
      '=',
      '=',
      '=',
      '=',
      'IS NOT DISTINCT FROM',
      'IS NOT DISTINCT FROM',
      '<',
      '>=',
      '<>',
    ];
    const test = () => this.keys(one, other).join(` ${pick(operators)} `);
    if (below(3)) return test();
    return `${test()} ${pick(['AND', 'AND', 'OR'])} ${pick([test(), `(${conditionOf(this.random, 0, pick([one, other]))})`])}`;
  }

  private where(table: string): string {
    return this.random.below(3) ? ` WHERE ${conditionOf(this.random, this.random.below(2), table)}` : '';
  }
}
