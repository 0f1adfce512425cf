import { required, withDefault, type OptionsOf } from '../api/option-schema.js';
import { integer, oneOf, text } from '../api/option-values.js';
import { sqlOptions } from '../sql/sql-options.js';

export const mysqlOptions = {
  ...sqlOptions,
  port: withDefault(integer(1, 65_535), '3306', "The server's port.", 'address'),
  dbname: required(text, 'The database to connect to.', 'address'),
  zero_dates: withDefault(
    oneOf('error', 'null'),
    'error',
    'What a date with a month or day of 0 is read as: error or null.',
  ),
};

export type MysqlOptions = OptionsOf<typeof mysqlOptions>;
