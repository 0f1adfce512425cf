import type { Handlers } from '../../dialect/ast.js';
import { comment } from './comment.js';
import { createSchema } from './create-schema.js';
import type { DdlContext } from './ddl-context.js';
import { drop } from './drop.js';
import { alterTable } from './relations/alter-table.js';
import { createForeignTable, createTable, createTableAs } from './relations/create-table.js';
import { createView } from './relations/create-view.js';
import { importSchema } from './relations/import-schema.js';
import { createIndex, dropIndexes } from './relations/indexes.js';
import { truncate } from './relations/truncate.js';
import { rename, setSchema } from './rename.js';
import { alterDefaultPrivileges, grant } from './roles/grant.js';
import { alterOwner, dropOwned, reassignOwned } from './roles/ownership.js';
import { alterRole, createRole, dropRole, grantRole } from './roles/roles.js';
import { alterMapping, alterServer, createMapping, createServer, dropMapping } from './servers.js';

/** The statements that change the catalog. Each gives its command tag. */
export const DDL_STATEMENTS: Handlers<DdlContext, string | Promise<string>> = {
  CreateSchemaStmt: createSchema,
  CreateStmt: createTable,
  CreateForeignTableStmt: createForeignTable,
  ImportForeignSchemaStmt: importSchema,
  CreateTableAsStmt: createTableAs,
  ViewStmt: createView,
  IndexStmt: createIndex,
  AlterTableStmt: alterTable,
  TruncateStmt: truncate,

  CreateForeignServerStmt: createServer,
  AlterForeignServerStmt: alterServer,
  CreateUserMappingStmt: createMapping,
  AlterUserMappingStmt: alterMapping,
  DropUserMappingStmt: dropMapping,

  CreateRoleStmt: createRole,
  AlterRoleStmt: alterRole,
  DropRoleStmt: dropRole,
  GrantRoleStmt: grantRole,
  GrantStmt: grant,
  AlterDefaultPrivilegesStmt: alterDefaultPrivileges,
  AlterOwnerStmt: alterOwner,
  ReassignOwnedStmt: reassignOwned,
  DropOwnedStmt: dropOwned,

  RenameStmt: rename,
  AlterObjectSchemaStmt: setSchema,
  CommentStmt: comment,
  DropStmt: (statement, context) =>
    statement.removeType === 'OBJECT_INDEX' ? dropIndexes(statement, context) : drop(statement, context),
};
