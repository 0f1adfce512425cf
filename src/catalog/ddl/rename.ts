import type { AlterObjectSchemaStmt, Node, RenameStmt } from 'libpg-query';
import { descendants, present } from '../../dialect/ast.js';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { ADMINISTRATOR, isTemporary } from '../built-in.js';
import { isRelation, type CatalogObject, type RelationObject } from '../objects.js';
import { expressionOf, sqlOf } from '../stored-sql.js';
import { ifExists, type DdlContext } from './ddl-context.js';
import { claimName } from './new-names.js';
import { commandNoun, findObject, findRelation } from './object-type.js';
import { findColumn, withColumn } from './relations/new-relation.js';

export function rename(statement: RenameStmt, context: DdlContext): string {
  const { renameType, relation, subname, newname = '' } = statement;
  const type = renameType === 'OBJECT_COLUMN' ? statement.relationType : renameType;
  const name: Node = statement.object ?? (relation ? { RangeVar: relation } : { String: { sval: subname } });
  const object = ifExists(() => findObject(type, name, context), statement.missing_ok, context);
  if (object) {
    context.names.access.requireOwnership(object);
    if (object.oid === ADMINISTRATOR) throw unsupported('renaming the administrator');
    const isColumn = renameType === 'OBJECT_COLUMN' && isRelation(object);
    putUnderNewName(
      isColumn ? withColumnRenamed(object, subname, newname) : withName(object, newname),
      context,
    );
  }
  return `ALTER ${commandNoun(type)}`;
}

export function setSchema(
  { objectType, relation, newschema, missing_ok }: AlterObjectSchemaStmt,
  context: DdlContext,
): string {
  const found = ifExists(() => findRelation(objectType, relation ?? {}, context), missing_ok, context);
  if (found) {
    context.names.access.requireOwnership(found);
    const moved = { ...found, schema: context.names.creationSchema({ schemaname: newschema }).oid };
    if (isTemporary(found) || isTemporary(moved))
      throw unsupported('moving a relation into or out of the temporary schema');
    putUnderNewName(moved, context);
  }
  return `ALTER ${commandNoun(objectType)}`;
}

function putUnderNewName(object: CatalogObject, context: DdlContext): void {
  claimName(object, false, context);
  context.put(object);
}

function withName(object: CatalogObject, name: string): CatalogObject {
  return { ...withChecksRenamed(object, (fields) => fields.splice(0, fields.length - 1)), name };
}

function withColumnRenamed(relation: RelationObject, from: string | undefined, to: string): CatalogObject {
  const column = findColumn(relation, from);
  if (relation.columns.some(({ name }) => name === to)) {
    throw new SluiceError(
      SqlState.duplicateColumn,
      `column "${to}" of relation "${relation.name}" already exists`,
    );
  }
  if (relation.kind === 'foreign' && column.field === undefined) {
    throw unsupported(
      `renaming column "${from}", whose name says which field it reads,`,
      `Name the field first: ALTER TABLE ... ALTER COLUMN ... OPTIONS (field '...').`,
    );
  }
  return withChecksRenamed(withColumn(relation, { ...column, name: to }), (fields) => {
    const last = present(fields.at(-1));
    if ('String' in last && last.String.sval === from) last.String.sval = to;
  });
}

/** `edit` changes the parts of each column's name in place. */
function withChecksRenamed(object: CatalogObject, edit: (fields: Node[]) => void): CatalogObject {
  if (object.kind !== 'table') return object;
  const checks = object.checks.map((check) => {
    const condition = structuredClone(expressionOf(check.condition));
    for (const { fields = [] } of descendants(condition, 'ColumnRef')) edit(fields);
    return { ...check, condition: sqlOf(condition) };
  });
  return { ...object, checks };
}
