import type { Writable } from 'node:stream';
import type { ResultSink } from '../session/local-client.js';
import type { Field } from '../session/contract.js';
import { rowsOf, type TextRow } from '../types/row-batch.js';
import { typeOfOid } from '../types/type-oid.js';
import { describeFailure } from './describe-failure.js';

/** The text of one result, in pieces. */
interface Layout {
  readonly head: string;
  rows(rows: readonly TextRow[]): string;
  tail(): string;
}

export const FORMATS = { table: tableLayout, csv: csvLayout, json: jsonLayout };

export type FormatName = keyof typeof FORMATS;

/** Prints rows to `output`, and notices to standard error. Only a table comes with command tags. */
export function resultPrinter(format: FormatName, output: Writable): ResultSink {
  let layout: Layout | undefined;
  // A failure to write reaches the statement through the callback.
  output.on('error', () => undefined);
  return {
    describe: (fields) => void output.write((layout = FORMATS[format](fields)).head),
    rows: (batch) =>
      new Promise((resolve, reject) =>
        output.write(layout?.rows(rowsOf(batch)), (error) => (error ? reject(error) : resolve())),
      ),
    complete: (tag) => {
      output.write(layout?.tail() ?? (format === 'table' ? `${tag}\n` : ''));
      layout = undefined;
    },
    notice: (severity, notice) => console.error(describeFailure(severity, notice)),
  };
}

function tableLayout(fields: readonly Field[]): Layout {
  const lines: string[][] = [fields.map(({ name }) => name)];
  return {
    head: '',
    rows: (rows) => {
      for (const row of rows) lines.push(row.map((value) => value ?? ''));
      return '';
    },
    tail: () => {
      const widths = fields.map((_, index) =>
        lines.reduce((widest, line) => Math.max(widest, line[index]?.length ?? 0), 0),
      );
      const pad = (text: string, index: number): string =>
        text[isNumeric(fields[index]) ? 'padStart' : 'padEnd'](widths[index] ?? 0);
      const [header, ...body] = lines.map((line) => ` ${line.map(pad).join(' | ')}`.trimEnd());
      const rule = widths.map((width) => '-'.repeat(width + 2)).join('+');
      return [header, rule, ...body, `(${body.length} row${body.length === 1 ? '' : 's'})`, ''].join('\n');
    },
  };
}

/** As in PostgreSQL's CSV, NULL is nothing and empty text is quoted. */
function csvLayout(fields: readonly Field[]): Layout {
  const cell = (value: string | null): string =>
    value !== null && /^$|[",\r\n]/.test(value) ? `"${value.replaceAll('"', '""')}"` : (value ?? '');
  const line = (row: TextRow): string => `${row.map(cell).join(',')}\n`;
  return {
    head: line(fields.map(({ name }) => name)),
    rows: (rows) => rows.map(line).join(''),
    tail: () => '',
  };
}

/** An array of objects. Numbers keep every digit. */
function jsonLayout(fields: readonly Field[]): Layout {
  let count = 0;
  const object = (row: TextRow): string =>
    `{${fields.map((field, index) => `${JSON.stringify(field.name)}: ${jsonValue(row[index] ?? null, field)}`).join(', ')}}`;
  return {
    head: '[',
    rows: (rows) => rows.map((row) => `${count++ > 0 ? ',' : ''}\n  ${object(row)}`).join(''),
    tail: () => (count > 0 ? '\n]\n' : ']\n'),
  };
}

function jsonValue(value: string | null, field: Field): string {
  if (value === null) return 'null';
  const type = scalarTypeOf(field);
  if (type === 'bool') return String(value === 't');
  return type === 'json' || type === 'jsonb' || (isNumeric(field) && /\d$/.test(value))
    ? value
    : JSON.stringify(value);
}

function isNumeric(field: Field | undefined): boolean {
  return /^(int\d|float\d|numeric|oid)$/.test((field && scalarTypeOf(field)) ?? '');
}

function scalarTypeOf({ typeOid }: Field): string | undefined {
  const type = typeOfOid(typeOid);
  return type?.isArray ? undefined : type?.name;
}
