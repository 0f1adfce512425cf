import type { Input, Primitive, Range, RyftQuery } from './ryft-query.js';

/** The query in Ryft's language. It is meant to be sent with `cs=true`. */
export function formatQuery(query: RyftQuery): string {
  if (query.kind !== 'contains') {
    return `(${query.operands.map(formatQuery).join(` ${query.kind.toUpperCase()} `)})`;
  }
  return `(${formatInput(query.input)} CONTAINS ${formatPrimitive(query.primitive, query.input)})`;
}

function formatInput({ specifier, path }: Input): string {
  const isBare = (step: string): boolean => /^[A-Za-z_][\w-]*$/.test(step);
  const steps = path.map((step) => (typeof step === 'number' || isBare(step) ? step : quote(step)));
  return [specifier, ...steps].join('.');
}

function formatPrimitive(primitive: Primitive, { delimiter }: Input): string {
  const shared = delimiter === undefined ? [] : [`FIELD_DELIMITER=${quote(delimiter)}`];
  const call = (name: string, ...parts: string[]): string => `${name}(${[...parts, ...shared].join(', ')})`;
  const pattern = (text: string): string => (shared.length > 0 ? call('EXACT', text) : text);
  switch (primitive.kind) {
    case 'exact':
      return primitive.ignoreCase
        ? call('EXACT', quote(primitive.text), 'CASE=false')
        : pattern(quote(primitive.text));
    case 'any':
      return pattern('?'.repeat(primitive.length));
    case 'date':
    case 'time':
      return call(primitive.kind.toUpperCase(), formatRange(primitive.layout, primitive.range, String));
    case 'number':
      return call(
        'NUMBER',
        formatRange('NUM', primitive.range, quote),
        `SEPARATOR=${quote(primitive.separator)}`,
        `DECIMAL=${quote(primitive.decimal)}`,
      );
  }
}

function formatRange(subject: string, { least, most }: Range, spell: (bound: string) => string): string {
  if (least === undefined) return `${subject} <= ${spell(most ?? '')}`;
  if (most === undefined) return `${subject} >= ${spell(least)}`;
  return least === most ? `${subject} = ${spell(least)}` : `${spell(least)} <= ${subject} <= ${spell(most)}`;
}

/** Every byte that could end the string, or be changed on its way to the engine, goes as `\xNN`. */
function quote(text: string): string {
  const escape = (run: string): string =>
    Buffer.from(run).toString('hex').toUpperCase().replace(/../g, '\\x$&');
  return `"${text.replace(/(?:[^ -~]|["\\])+/gu, escape)}"`;
}
