import { quoteText } from '../../duckdb-sql/quote.js';
import { MAX_PRECISION } from '../../duckdb-sql/storage-type.js';
import { unsupported } from '../../errors/sluice-error.js';
import { parseArrayText, type ArrayItems } from '../../types/array-text.js';
import type { TextRow } from '../../types/row-batch.js';
import type { SessionFacts } from '../environment.js';
import type { Expression } from '../expression.js';
import { castSql } from '../sql-pieces.js';
import { unify } from './common-type.js';
import {
  TEXT,
  UNKNOWN,
  arrayOf,
  baseType,
  type ExpressionType,
  type NumericForm,
  type TypeKind,
} from './expression-type.js';
import { readInput, type InputKind } from './input/read-input.js';
import { APPROXIMATE, exactForm } from './numeric-form.js';

/** A longer array goes to DuckDB as one text, which it reads much faster than a list of expressions. */
const MAX_SPELLED_ITEMS = 32;

export function nullOf(type: ExpressionType): Expression {
  return { sql: castSql('NULL', type), type, constant: null };
}

/** A quoted literal or NULL, whose type its place will decide. */
export function unknownLiteral(text: string | null, session: SessionFacts): Expression {
  return { ...literal(text, TEXT, session), type: UNKNOWN, resolve: (type) => literal(text, type, session) };
}

/**
 * The constant that PostgreSQL reads from `text` as a value of the type. It takes its own length, digits and dimensions,
 * not those of `type`; `convert` applies those.
 */
export function literal(text: string | null, type: ExpressionType, session: SessionFacts): Expression {
  if (text === null) return nullOf(type);
  if (type.kind === 'record') throw unsupported('input of anonymous composite types');
  if (type.kind === 'array') {
    if (/^\s*\[[-\d\s:[\]]+=/.test(text)) throw unsupported('an array with bounds of its own');
    return { ...arrayLiteral(parseArrayText(text), type, session), constant: text };
  }
  const kind = type.kind === 'unknown' ? 'text' : type.kind;
  const spelling = kind === 'bpchar' ? text.replace(/ +$/, '') : readInput(text, kind, session);
  const form: ExpressionType = kind === 'numeric' ? formOfDigits(spelling) : { kind };
  if (kind === 'bytea') return { sql: `unhex('${spelling}')`, type: form, constant: text };
  return {
    sql: castSql(quoteText(spelling), form),
    type: form,
    constant: kind === 'bpchar' ? spelling : text,
  };
}

/** The values of an array that is a constant or is written item by item. */
export function knownItems(
  { constant, type, parts }: Expression,
  session: SessionFacts,
): readonly Expression[] | undefined {
  if (parts?.kind === 'items' && type.kind === 'array') return parts.items;
  if (typeof constant !== 'string' || type.kind !== 'array') return undefined;
  const values = (items: ArrayItems): Expression[] =>
    items.flatMap((item) =>
      item === null || typeof item === 'string' ? literal(item, baseType(type), session) : values(item),
    );
  return values(parseArrayText(constant));
}

function arrayLiteral(items: ArrayItems, type: ExpressionType, session: SessionFacts): Expression {
  if (items.length === 0) return { sql: castSql('[]', type), type };
  const { kind } = baseType(type);
  if (items.length > MAX_SPELLED_ITEMS && isReadAsText(kind) && items.every((item) => !Array.isArray(item))) {
    const spellings = (items as TextRow).map((item) =>
      item === null ? null : readInput(item, kind, session),
    );
    const list = arrayOf({ kind });
    return {
      sql: castSql(`CAST(CAST(${quoteText(JSON.stringify(spellings))} AS JSON) AS VARCHAR[])`, list),
      type: list,
    };
  }
  const given = items.filter((item) => item !== null);
  const values = given.map((item) =>
    typeof item === 'string' ? literal(item, baseType(type), session) : arrayLiteral(item, type, session),
  );
  const common = values.length > 0 ? unify(values, 'ARRAY') : { type: baseType(type), values };
  let next = 0;
  const sql = items.map((item) => (item === null ? nullOf(common.type) : common.values[next++])?.sql);
  return { sql: `[${sql.join(', ')}]`, type: arrayOf(common.type) };
}

function isReadAsText(kind: TypeKind): kind is InputKind {
  return !['numeric', 'bpchar', 'bytea', 'record', 'unknown', 'array'].includes(kind);
}

function formOfDigits(spelling: string): NumericForm {
  const [, whole, fraction = ''] = /^-?(\d+)(?:\.(\d+))?$/.exec(spelling) ?? [];
  const fits = whole !== undefined && whole.length + fraction.length <= MAX_PRECISION;
  return fits ? exactForm(whole.length, fraction.length) : APPROXIMATE;
}
