import type { Node, RangeFunction } from 'libpg-query';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { bodiesOf, bodyOf, itemsOf, namesOf, present } from '../ast.js';
import type { Context } from '../compilation.js';
import { columnName } from '../expressions/column-name.js';
import { compileExpression } from '../expressions/compile-expression.js';
import { compileCall } from '../expressions/function-call.js';
import { fieldsOf } from '../expressions/record.js';
import type { Built } from '../functions/definition.js';
import { settle } from '../types/coerce.js';
import { INT8, type RecordType } from '../types/expression-type.js';
import { typeOfName } from '../types/type-of-name.js';
import { namedItem, type FromItem } from './from.js';
import { aliased, selectList } from './query.js';
import type { ScopeColumn } from './scope.js';

/** Functions in FROM. Each gives a list, and the lists are unnested side by side. */
export function compileFunctionRange(range: RangeFunction, context: Context): FromItem {
  const lists = (range.functions ?? []).flatMap((entry) => {
    const [call, definitions] = itemsOf(entry);
    const declared = declaredRecord(range.coldeflist ?? itemsOf(definitions));
    return splitUnnest(present(call)).map((node) => ({
      name: columnName(node),
      ...compileList(node, context, declared),
    }));
  });
  const [first] = lists;
  const isSingle = lists.length === 1 && first?.type.kind !== 'record';
  const ordinality = `range(1, greatest(${lists.map(({ sql }) => `len(${sql})`).join(', ')}) + 1)`;
  const all = [
    ...lists.map((list) => ({
      ...list,
      name: (isSingle && (list.column ?? range.alias?.aliasname)) || list.name,
    })),
    ...(range.ordinality ? [{ name: 'ordinality', sql: ordinality, type: INT8 }] : []),
  ];

  const direct = all.length === 1 ? first?.relation : undefined;
  const relation = direct ?? `(SELECT ${selectList(all.map(({ sql }) => `unnest(${sql})`))})`;
  const rows = aliased(relation, all, context.compilation);
  const columns = rows.columns.flatMap(
    (column): readonly ScopeColumn[] => fieldsOf(column.value) ?? [column],
  );
  return namedItem(
    `(SELECT ${selectList(columns.map(({ value }) => value.sql))} FROM ${rows.sql})`,
    columns.map(({ name, value }) => ({ name, type: value.type })),
    { name: first?.name ?? '', isScalar: isSingle && !range.ordinality },
    range.alias,
    context,
  );
}

/** In FROM, `unnest(a, b)` means `unnest(a)` beside `unnest(b)`. */
function splitUnnest(node: Node): Node[] {
  const call = bodyOf(node, 'FuncCall');
  if (!call?.args || namesOf(call.funcname).at(-1) !== 'unnest') return [node];
  return call.args.map((arg) => ({ FuncCall: { ...call, args: [arg] } }));
}

function declaredRecord(definitions: readonly Node[]): RecordType | undefined {
  const fields = bodiesOf(definitions, 'ColumnDef').map(({ colname, typeName }) => ({
    name: present(colname),
    type: typeOfName(present(typeName)),
  }));
  return fields.length > 0 ? { kind: 'record', fields } : undefined;
}

function compileList(node: Node, context: Context, declared: RecordType | undefined): Built {
  const call = bodyOf(node, 'FuncCall');
  const result = call
    ? compileCall(call, context, declared)
    : { ...settle(compileExpression(node, context)), isSet: false };
  if (declared && result.type !== declared)
    throw new SluiceError(
      SqlState.syntaxError,
      'a column definition list is only allowed for functions returning "record"',
    );
  return result.isSet ? result : { sql: `[${result.sql}]`, type: result.type };
}
