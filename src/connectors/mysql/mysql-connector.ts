import { sqlConnector } from '../sql/sql-connector.js';
import { mysqlDialect } from './mysql-dialect.js';
import { mysqlOptions, type MysqlOptions } from './mysql-options.js';

export const mysqlConnector = sqlConnector<MysqlOptions>(
  {
    name: 'mysql',
    dialect: mysqlDialect,
    connect: async (login, patience) =>
      (await import('./mysql-session.js')).MysqlSession.open(login, patience),
  },
  'Tables, views and queries of a MySQL or MariaDB server',
  mysqlOptions,
);
