import type { ColumnDef, Constraint, Node, TypeName } from 'libpg-query';
import type { RawOptions } from '../../../connectors/api/parse-options.js';
import { bodiesOf, descendants, namesOf, optionText, present } from '../../../dialect/ast.js';
import { typeOfName } from '../../../dialect/types/type-of-name.js';
import { SluiceError, unsupported } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { SqlType } from '../../../types/sql-type.js';
import type { ForeignTable, Table, TableColumn } from '../../objects.js';
import { editOptions } from '../../sources/edit-options.js';
import { createSequenceSql } from '../../storage.js';
import { sqlOf } from '../../stored-sql.js';
import type { DdlContext } from '../ddl-context.js';
import { addConstraint } from './define-constraint.js';
import { findColumn, withColumns } from './new-relation.js';

export type AnyTable = Table | ForeignTable;

const SERIALS = new Map<string, SqlType>([
  ['smallserial', { kind: 'int2' }],
  ['serial2', { kind: 'int2' }],
  ['serial', { kind: 'int4' }],
  ['serial4', { kind: 'int4' }],
  ['bigserial', { kind: 'int8' }],
  ['serial8', { kind: 'int8' }],
]);

const OF_THE_COLUMN = ['CONSTR_NULL', 'CONSTR_NOTNULL', 'CONSTR_DEFAULT', 'CONSTR_IDENTITY'];

/** The table with one more column, and with the constraints that are written beside it. */
export async function addColumn(
  table: AnyTable,
  definition: ColumnDef,
  context: DdlContext,
): Promise<AnyTable> {
  if (definition.collClause) throw unsupported('COLLATE on a column', 'Text sorts by code point.');
  const constraints = bodiesOf(definition.constraints, 'Constraint');
  const find = (type: Constraint['contype']): Constraint | undefined =>
    constraints.find(({ contype }) => contype === type);
  const name = definition.colname ?? '';
  const identity = find('CONSTR_IDENTITY');
  const serial = serialType(present(definition.typeName));
  const type = serial ?? typeOfName(present(definition.typeName));
  const counter = identity ? (identity.generated_when === 'a' ? 'always' : 'by default') : serial && 'serial';
  const initial = find('CONSTR_DEFAULT')?.raw_expr;
  if (counter && initial)
    throw new SluiceError(SqlState.syntaxError, `multiple default values specified for column "${name}"`);

  const extended = withColumns(table, [
    {
      name,
      type,
      field: fieldOf(table, {}, definition.fdwoptions),
      notNull: counter || find('CONSTR_NOTNULL') ? true : undefined,
      default: initial && storedExpression(initial, 'DEFAULT expression'),
      counter,
      ...counterOptions(identity?.options),
    },
  ]);
  if (counter) await createCounter(extended, findColumn(extended, name), context);
  return constraints
    .filter(({ contype = '' }) => !OF_THE_COLUMN.includes(contype))
    .reduce((sofar, constraint) => addConstraint(sofar, constraint, context, name), extended);
}

/** The one option that a column has. */
export function fieldOf(
  table: AnyTable,
  { field }: Pick<TableColumn, 'field'>,
  edits: readonly Node[] | undefined,
): string | undefined {
  const options: RawOptions = editOptions(field === undefined ? {} : { field }, edits);
  const unknown = Object.keys(options).find((name) => name !== 'field' || table.kind !== 'foreign');
  if (unknown === undefined) return options.field;
  throw new SluiceError(
    SqlState.fdwInvalidOptionName,
    `table "${table.name}": unknown column option "${unknown}"`,
    {
      hint: 'A column of a foreign table has one option: field.',
    },
  );
}

export function storedExpression(expression: Node, place: string): string {
  assertNoSubquery(expression, place);
  return sqlOf(expression);
}

export function assertNoSubquery(expression: Node, place: string): void {
  if (!descendants(expression, 'SubLink').next().done) {
    throw new SluiceError(SqlState.featureNotSupported, `cannot use subquery in ${place}`);
  }
}

function serialType({ names, arrayBounds }: TypeName): SqlType | undefined {
  return arrayBounds ? undefined : SERIALS.get(namesOf(names).join('.'));
}

async function createCounter(table: AnyTable, column: TableColumn, context: DdlContext): Promise<void> {
  if (table.kind === 'foreign') throw unsupported('a serial or identity column in a foreign table');
  if (!['int2', 'int4', 'int8'].includes(column.type.kind)) {
    throw new SluiceError(
      SqlState.invalidParameterValue,
      'identity column type must be smallint, integer, or bigint',
    );
  }
  await context.changeStorage(
    createSequenceSql(table, column, BigInt(column.counterStart ?? 1), BigInt(column.counterStep ?? 1)),
  );
}

function counterOptions(options: Node[] | undefined): Pick<TableColumn, 'counterStart' | 'counterStep'> {
  const numbers = new Map<string | undefined, string>();
  for (const option of bodiesOf(options, 'DefElem')) {
    const text = optionText(option) ?? '';
    const isKnown = ['start', 'increment', 'cache'].includes(option.defname ?? '') && /^[1-9]\d*$/.test(text);
    if (!isKnown)
      throw unsupported(
        'this option of an identity column',
        'START and INCREMENT may be set, to positive numbers.',
      );
    numbers.set(option.defname, text);
  }
  return { counterStart: numbers.get('start'), counterStep: numbers.get('increment') };
}
