import { createReadStream } from 'node:fs';
import { quoteText } from '../../duckdb-sql/quote.js';
import { raise } from '../../duckdb-sql/raise.js';
import { columnAt } from '../../duckdb-sql/storage-type.js';
import { unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { bindColumns } from '../bind-columns.js';
import type { FormatOptions } from '../format-options.js';
import { copyLinesSql } from '../lines-sql.js';
import type { FileColumn, FormatContext, OpenedFile } from '../opened-file.js';
import { writeScratchFile } from '../scratch-file.js';
import { fromUtf8 } from '../text/from-utf8.js';
import { writeText } from '../values/write-value.js';
import { escapeCodes } from './escapes.js';

const INSTANCE = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';
const NOT_IN_NAME = /^[^A-Za-z_À-ÖØ-öø-˿Ͱ-ͽͿ-\u1FFF\u3001-\uD7FF]|[^\w.\-À-ÖØ-öø-˿Ͱ-ͽͿ-\u1FFF\u3001-\uD7FF]/g;
const NOT_IN_TEXT = '[\\x00-\\x08\\x0b\\x0c\\x0e-\\x1f\\x{fffe}\\x{ffff}]';
/** A parser would change white space that is not spelled out. */
const ESCAPES = { '&': 'amp', '<': 'lt', '>': 'gt', '"': 'quot', '\r': '#13', '\n': '#10', '\t': '#9' };

/** Writes a query's rows as a document, or into `earlier` after its last record, and gives the path. */
export async function writeXml(
  querySql: string,
  columns: readonly FileColumn[],
  options: FormatOptions,
  context: FormatContext,
  earlier?: OpenedFile,
): Promise<string> {
  const { encoding = 'utf-8', record_tag: tag = 'row' } = options;
  const places = earlier ? bindColumns(earlier, columns, columns, 'null') : [];
  const attributes: string[] = [];
  const elements: string[] = [];
  for (const [index, { name, field }] of columns.entries()) {
    const known = earlier?.fields[places[index]?.[0] ?? -1];
    if (known && (known.type ?? /[/#]/.test(known.name))) {
      throw unsupported(`appending to the nested or repeated XML field "${known.name}"`);
    }
    const spelling = known?.name ?? field ?? name;
    const own = escapeCodes(spelling.replace(/^@/, ''), NOT_IN_NAME);
    const text = escaped(`t${index}`, name);
    if (spelling.startsWith('@')) attributes.push(`${quoteText(` ${own}="`)} || ${text} || '"'`);
    else elements.push(elementSql(own, `t${index}`, text, earlier !== undefined));
  }
  const texts = columns.map(({ type }, index) => `${writeText(columnAt(index), type, options)} AS t${index}`);
  const record = [quoteText(`  <${tag}`), ...attributes, `'>'`, ...elements, quoteText(`</${tag}>`)];
  if (elements.length === 0) {
    const failure = raise(SqlState.dataException, `'a row of NULL attributes alone would not be read back'`);
    record.push(`CASE WHEN concat(${attributes.join(', ')}) = '' THEN ${failure} END`);
  }
  const records = await context.newPath();
  const linesSql = `SELECT concat(${record.join(', ')}) FROM (SELECT ${texts.join(', ')} FROM (${querySql}))`;
  await context.query(copyLinesSql(linesSql, records));

  const content = earlier?.insertion ? inserted(records, earlier.insertion) : wrapped(records, options);
  const path = await writeScratchFile(content, context);
  return encoding === 'utf-8' ? path : writeScratchFile(fromUtf8(path, encoding, context.signal), context);
}

function escaped(sql: string, column: string): string {
  const failure = raise(
    SqlState.dataException,
    quoteText(`column "${column}" holds a control character, which XML cannot`),
  );
  const replaced = Object.entries(ESCAPES).reduce(
    (text, [mark, name]) => `replace(${text}, ${quoteText(mark)}, '&${name};')`,
    sql,
  );
  return `CASE WHEN regexp_matches(${sql}, '${NOT_IN_TEXT}') THEN ${failure} ELSE ${replaced} END`;
}

/** A new document names even a column that is always NULL. Another's need not know the prefix for that. */
function elementSql(name: string, rawSql: string, textSql: string, omitsNull: boolean): string {
  const open = `CASE WHEN regexp_matches(${rawSql}, '^\\s|\\s$')
    THEN ${quoteText(`<${name} xml:space="preserve">`)} ELSE ${quoteText(`<${name}>`)} END`;
  const element = `${open} || ${textSql} || ${quoteText(`</${name}>`)}`;
  return omitsNull ? element : `coalesce(${element}, ${quoteText(`<${name} xsi:nil="true"/>`)})`;
}

async function* wrapped(records: string, options: FormatOptions): AsyncGenerator<string | Buffer> {
  const encoding = (options.encoding ?? 'utf-8').toUpperCase().replace(/(?<=UTF-16).E/, '');
  const root = options.record_tag?.toLowerCase() === 'rows' ? 'table' : 'rows';
  yield `<?xml version="1.0" encoding="${encoding}"?>\n<${root} ${INSTANCE}>\n`;
  yield* createReadStream(records);
  yield `</${root}>\n`;
}

async function* inserted(
  records: string,
  { path, at }: NonNullable<OpenedFile['insertion']>,
): AsyncGenerator<string | Buffer> {
  let start = 0;
  for await (const text of createReadStream(path, 'utf8') as AsyncIterable<string>) {
    const cut = at - start;
    start += text.length;
    if (cut <= 0 || cut > text.length) {
      yield text;
      continue;
    }
    yield `${text.slice(0, cut)}\n`;
    yield* createReadStream(records);
    yield text.slice(cut).replace(/^\r?\n/, '');
  }
}
