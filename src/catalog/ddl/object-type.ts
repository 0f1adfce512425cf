import type { Node, ObjectType, RangeVar } from 'libpg-query';
import { bodyOf, itemsOf, namesOf } from '../../dialect/ast.js';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { isTemporary } from '../built-in.js';
import { rangeVarOf } from '../names.js';
import type { CatalogObject, RelationObject } from '../objects.js';
import type { DdlContext } from './ddl-context.js';

const UNQUALIFIED: Partial<Record<ObjectType, 'role' | 'schema' | 'server'>> = {
  OBJECT_ROLE: 'role',
  OBJECT_SCHEMA: 'schema',
  OBJECT_FOREIGN_SERVER: 'server',
};

/** A registration answers to the word that made it: TABLE, FOREIGN TABLE, or Spark's TEMPORARY VIEW. */
const ANSWERS: Partial<Record<ObjectType, (relation: RelationObject) => boolean>> = {
  OBJECT_TABLE: () => true,
  OBJECT_FOREIGN_TABLE: ({ kind }) => kind === 'foreign',
  OBJECT_VIEW: (relation) =>
    relation.kind !== 'table' && (relation.kind !== 'foreign' || isTemporary(relation)),
};

/** The type as a command tag names it. */
export function commandNoun(type: ObjectType = 'OBJECT_TABLE'): string {
  return type === 'OBJECT_FOREIGN_SERVER' ? 'SERVER' : type.replace('OBJECT_', '').replaceAll('_', ' ');
}

/** `name` is a word or a dotted name. */
export function findObject(
  type: ObjectType | undefined,
  name: Node | undefined,
  context: DdlContext,
): CatalogObject {
  const kind = type && UNQUALIFIED[type];
  if (kind) return context.names.object(kind, bodyOf(name, 'String')?.sval);
  return findRelation(type, bodyOf(name, 'RangeVar') ?? rangeVarOf(namesOf(itemsOf(name))), context);
}

export function findRelation(
  type: ObjectType | undefined,
  name: RangeVar,
  { names }: DdlContext,
): RelationObject {
  const answers = type && ANSWERS[type];
  const noun = commandNoun(type).toLowerCase();
  if (!answers) throw unsupported(`an object of the kind ${noun}`);
  const relation = names.relation(name);
  if (answers(relation)) return relation;
  throw new SluiceError(SqlState.wrongObjectType, `"${relation.name}" is not a ${noun}`);
}
