import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';

export type ArrayItems = readonly (string | null | ArrayItems)[];

// Only ASCII white space is skipped. A no-break space, which `\s` would match, is part of the value.
const SPACE = String.raw`[\t-\r ]*`;
const QUOTED = String.raw`"([^"\\]*(?:\\.[^"\\]*)*)"`;
const BARE = String.raw`((?:${SPACE}(?:[^\t-\r "\\{},]+|\\.))+)`;
const ITEM = new RegExp(`${SPACE}(?:${QUOTED}|${BARE})${SPACE}`, 'sy');
const PUNCTUATION = new RegExp(`${SPACE}([{},])${SPACE}`, 'y');
const MAX_DIMENSIONS = 6;

/** Reads PostgreSQL's text form of an array: `{a,"b c",NULL}`. */
export function parseArrayText(text: string): ArrayItems {
  let position = 0;
  const malformed = (): SluiceError =>
    new SluiceError(SqlState.invalidTextRepresentation, `malformed array literal: "${text}"`);
  const match = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = position;
    return pattern.exec(text);
  };
  const take = (mark: string): boolean => {
    if (match(PUNCTUATION)?.[1] !== mark) return false;
    position = PUNCTUATION.lastIndex;
    return true;
  };
  const item = (): string | null => {
    const [whole, quoted, bare = ''] = match(ITEM) ?? [];
    if (whole === undefined) throw malformed();
    position += whole.length;
    return quoted === undefined && bare.toUpperCase() === 'NULL'
      ? null
      : (quoted ?? bare).replace(/\\(.)/gs, '$1');
  };
  const items = (depth: number): ArrayItems => {
    if (depth > MAX_DIMENSIONS) throw malformed();
    if (take('}')) return [];
    const found: ArrayItems[number][] = [];
    do found.push(take('{') ? items(depth + 1) : item());
    while (take(','));
    if (!take('}') || new Set(found.map(shapeOf)).size > 1) throw malformed();
    return found;
  };
  if (!take('{')) throw malformed();
  const array = items(1);
  if (position < text.length) throw malformed();
  return array;
}

export function formatArrayText(items: ArrayItems): string {
  const format = (item: ArrayItems[number]): string => {
    if (item === null) return 'NULL';
    if (typeof item !== 'string') return formatArrayText(item);
    return /^$|^null$|[ \t\n\r\v\f"\\{},]/i.test(item) ? `"${item.replace(/["\\]/g, '\\$&')}"` : item;
  };
  return `{${items.map(format).join(',')}}`;
}

function shapeOf(item: ArrayItems[number]): string {
  return item === null || typeof item === 'string' ? '' : `${item.length},${shapeOf(item[0] ?? null)}`;
}
