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
import { asOuterColumn } from '../sql-pieces.js';
import { settle } from '../types/coerce.js';
import { INT8, engineType, type RecordType } from '../types/expression-type.js';
import { typeOfName } from '../types/type-of-name.js';
import type { FromItem } from './from.js';
import { aliased, renamed, selectList } from './query.js';
import { visibleRange, type ScopeColumn } from './scope.js';

/** Functions in FROM. Each gives a list, and the lists are unnested side by side. */
export function compileFunctionRange(range: RangeFunction, context: Context): FromItem {
  const { compilation } = context;
  const lists = (range.functions ?? []).flatMap((entry) => {
    const [call, definitions] = itemsOf(entry);
    const declared = declaredRecord(range.coldeflist ?? itemsOf(definitions));
    return splitUnnest(present(call)).map((node) => ({
      name: columnName(node),
      ...compileList(node, context, declared),
    }));
  });
  const first = present(lists[0]);
  const isSingle = lists.length === 1 && first.type.kind !== 'record';
  const ordinality = `range(1, greatest(${lists.map(({ sql }) => `len(${sql})`).join(', ')}) + 1)`;
  const all = [
    ...(isSingle ? [{ ...first, name: first.column ?? range.alias?.aliasname ?? first.name }] : lists),
    ...(range.ordinality ? [{ name: 'ordinality', sql: ordinality, type: INT8 }] : []),
  ];
  const name = range.alias?.aliasname ?? first.name;
  const unnests = all.map(({ sql }) => `unnest(${sql})`);
  const relation = (all.length === 1 ? first.relation : undefined) ?? `(SELECT ${selectList(unnests)})`;
  const rows = aliased(relation, all, compilation, name);
  const columns = rows.columns.flatMap(
    (column): readonly ScopeColumn[] => fieldsOf(column.value) ?? [column],
  );
  const isLateral = context.scope.parent?.columns.some(({ value }) =>
    all.some(({ sql }) => sql.includes(asOuterColumn(value.sql))),
  );
  return {
    sql: rows.sql,
    visible: visibleRange({
      name,
      columns: renamed(columns, range.alias),
      isScalar: isSingle && !range.ordinality,
    }),
    projection: isLateral
      ? rows.columns.map(({ value }, index) => `${unnests[index]} AS ${value.sql}`).join(', ')
      : undefined,
  };
}

function declaredRecord(definitions: readonly Node[]): RecordType | undefined {
  const fields = bodiesOf(definitions, 'ColumnDef').map(({ colname, typeName }) => ({
    name: present(colname),
    type: typeOfName(present(typeName)),
  }));
  return fields.length > 0 ? { kind: 'record', fields } : undefined;
}

/** In FROM, `unnest(a, b)` means `unnest(a)` beside `unnest(b)`. */
function splitUnnest(node: Node): Node[] {
  const call = bodyOf(node, 'FuncCall');
  if (!call?.args || namesOf(call.funcname).at(-1) !== 'unnest') return [node];
  return call.args.map((arg) => ({ FuncCall: { ...call, args: [arg] } }));
}

function compileList(node: Node, context: Context, declared: RecordType | undefined): Built {
  const call = bodyOf(node, 'FuncCall');
  const result = call
    ? compileCall(call, context, declared)
    : { ...settle(compileExpression(node, context)), isSet: false };
  const list = result.isSet ? result : { sql: `[${result.sql}]`, type: result.type };
  if (!declared || list.type === declared) return list;
  if (list.type.kind !== 'record')
    throw new SluiceError(
      SqlState.syntaxError,
      'a column definition list is only allowed for functions returning "record"',
    );
  if (engineType(list.type) === engineType(declared)) return { sql: list.sql, type: declared };
  throw new SluiceError(
    SqlState.datatypeMismatch,
    'function return row and query-specified return row do not match',
  );
}
