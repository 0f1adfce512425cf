import { withDefault } from '../api/option-schema.js';
import { integer } from '../api/option-values.js';
import { sqlConnector } from '../sql/sql-connector.js';
import { sqlOptions } from '../sql/sql-options.js';
import { postgresDialect } from './postgres-dialect.js';

export const postgresConnector = sqlConnector(
  {
    name: 'postgres',
    dialect: postgresDialect,
    connect: async (login, patience) =>
      (await import('./postgres-session.js')).PostgresSession.open(login, patience),
  },
  'Tables, views and queries of a PostgreSQL server',
  { ...sqlOptions, port: withDefault(integer(1, 65_535), '5432', "The server's port.", 'address') },
);
