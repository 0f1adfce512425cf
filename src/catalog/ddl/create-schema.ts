import type { CreateSchemaStmt } from 'libpg-query';
import { unsupported } from '../../errors/sluice-error.js';
import type { Schema } from '../objects.js';
import type { DdlContext } from './ddl-context.js';
import { claimName } from './new-names.js';
import { redefinedBy } from './redefine.js';

export function createSchema(
  { schemaname, authrole, schemaElts, if_not_exists }: CreateSchemaStmt,
  context: DdlContext,
): string {
  const { names } = context;
  names.access.requireSuperuser('create a schema');
  if (schemaElts) throw unsupported('CREATE SCHEMA with statements inside it');
  const owner = authrole ? names.role(authrole) : names.access.role;
  const schema: Schema = {
    kind: 'schema',
    oid: context.newOid(),
    name: schemaname ?? owner.name,
    owner: owner.oid,
    grants: {},
  };
  const old = redefinedBy(schema, if_not_exists, context);
  if (old) context.put({ ...old, owner: schema.owner });
  else if (claimName(schema, if_not_exists, context)) context.put(schema);
  return 'CREATE SCHEMA';
}
