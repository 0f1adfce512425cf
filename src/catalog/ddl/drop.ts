import type { DropStmt } from 'libpg-query';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { dependentsOf } from '../dependencies.js';
import { nounOf, type CatalogObject } from '../objects.js';
import { dropStorageSql } from '../storage.js';
import { ifExists, type DdlContext } from './ddl-context.js';
import { commandNoun, findObject } from './object-type.js';
import { without } from './roles/grant-list.js';

export async function drop(
  { removeType, objects = [], missing_ok, behavior }: DropStmt,
  context: DdlContext,
): Promise<string> {
  const found = objects.flatMap(
    (name) => ifExists(() => findObject(removeType, name, context), missing_ok, context) ?? [],
  );
  for (const object of found) {
    if (object.kind === 'view' && removeType === 'OBJECT_TABLE') {
      throw new SluiceError(SqlState.wrongObjectType, `"${object.name}" is not a table`, {
        hint: 'Use DROP VIEW to remove a view.',
      });
    }
    context.names.access.requireOwnership(object);
  }
  await dropObjects(found, behavior === 'DROP_CASCADE', context);
  return `DROP ${commandNoun(removeType)}`;
}

/** Only registrations go: the data at a connector's source is never touched. */
export async function dropObjects(
  named: readonly CatalogObject[],
  cascade: boolean,
  context: DdlContext,
): Promise<void> {
  const doomed = new Set(named);
  for (const object of doomed) {
    const dependents = dependentsOf(context.names.catalog, object.oid).filter(
      (dependent) => !doomed.has(dependent),
    );
    const hasMappings = object.kind === 'server' && Object.keys(object.mappings).length > 0;
    if (!cascade && (dependents.length > 0 || hasMappings)) {
      throw dependedOn(
        `drop ${nounOf(object)} ${object.name}`,
        dependents,
        hasMappings ? ['its user mappings'] : [],
      );
    }
    for (const dependent of dependents) {
      context.notice(
        new SluiceError(
          SqlState.successfulCompletion,
          `drop cascades to ${nounOf(dependent)} ${dependent.name}`,
        ),
      );
      doomed.add(dependent);
    }
  }
  for (const object of doomed) {
    if (object.kind === 'table') await context.changeStorage(dropStorageSql(object));
    if (object.kind === 'schema') forgetDefaultGrants(object.oid, context);
    context.remove(object);
  }
}

export function dependedOn(
  action: string,
  dependents: readonly CatalogObject[],
  others: readonly string[] = [],
): SluiceError {
  const names = [...dependents.map((object) => `${nounOf(object)} ${object.name}`), ...others];
  return new SluiceError(
    SqlState.dependentObjectsStillExist,
    `cannot ${action} because other objects depend on it`,
    {
      detail: `These do: ${names.join(', ')}.`,
      hint: action.startsWith('drop role')
        ? 'Use REASSIGN OWNED or DROP OWNED first.'
        : 'Use DROP ... CASCADE to drop them too.',
    },
  );
}

function forgetDefaultGrants(schema: number, context: DdlContext): void {
  for (const role of context.names.catalog.all('role')) {
    if (schema in role.defaultGrants)
      context.put({ ...role, defaultGrants: without(role.defaultGrants, schema) });
  }
}
