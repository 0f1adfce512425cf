import type { CommentStmt } from 'libpg-query';
import { itemsOf, namesOf } from '../../dialect/ast.js';
import { rangeVarOf } from '../names.js';
import type { DdlContext } from './ddl-context.js';
import { findObject } from './object-type.js';
import { findColumn, withColumn } from './relations/new-relation.js';

export function comment(statement: CommentStmt, context: DdlContext): string {
  const { access } = context.names;
  const text = statement.comment || undefined;
  if (statement.objtype === 'OBJECT_COLUMN') {
    const names = namesOf(itemsOf(statement.object));
    const relation = context.names.relation(rangeVarOf(names.slice(0, -1)));
    access.requireOwnership(relation);
    context.put(withColumn(relation, { ...findColumn(relation, names.at(-1)), comment: text }));
  } else {
    const object = findObject(statement.objtype, statement.object, context);
    access.requireOwnership(object);
    context.put({ ...object, comment: text });
  }
  return 'COMMENT';
}
