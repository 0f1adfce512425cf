import { readFileSync } from 'node:fs';

/**
 * The statements of a list. Each starts a line and may go on in indented lines. One that does not start with a
 * command in capitals is a select list, and gets its SELECT here.
 */
export function readStatements(file: string | URL): string[] {
  return readFileSync(file, 'utf8')
    .split(/\n(?![ )])/)
    .map((text) => text.trim())
    .filter((text) => text !== '' && !text.startsWith('--'))
    .map((text) => (COMMAND.test(text) ? text : `SELECT ${text}`));
}

const COMMAND =
  /^\(*(SELECT|WITH|VALUES|TABLE|INSERT|UPDATE|DELETE|MERGE|CREATE|DROP|SET|RESET|BEGIN|COMMIT|ROLLBACK)\b/;
