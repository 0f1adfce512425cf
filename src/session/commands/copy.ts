import type { CopyStmt, Node } from 'libpg-query';
import { present } from '../../dialect/ast.js';
import { unsupported } from '../../errors/sluice-error.js';
import type { RowBatch } from '../../types/row-batch.js';
import { NO_PARAMETERS, type Command, type CommandContext } from './command.js';
import { copyFrom } from './copy-from.js';
import { copyOf } from './copy-options.js';

export function copyCommand(statement: CopyStmt, context: CommandContext): Command {
  if (statement.filename !== undefined) {
    throw unsupported(
      'COPY with a file or a program on the server',
      "Use psql's \\copy, or register the file as a table and use INSERT.",
    );
  }
  return {
    run: async () => ({
      tag: `COPY ${await (statement.is_from ? copyFrom(statement, context.session) : copyTo(statement, context))}`,
    }),
  };
}

async function copyTo(statement: CopyStmt, context: CommandContext): Promise<number> {
  const { fields, rows } = await context.commandOf(statement.query ?? selectOf(statement)).run(NO_PARAMETERS);
  if (!fields || !rows) throw unsupported('COPY of a query without RETURNING');
  let count = 0;
  const counted = async function* (): AsyncGenerator<RowBatch> {
    for await (const batch of rows.take()) {
      count += batch.rowCount;
      yield batch;
    }
  };
  try {
    await context.session.client.copyOut(copyOf(statement, fields), counted(), context.session.signal);
    return count;
  } finally {
    await rows.close();
  }
}

function selectOf({ relation, attlist = [{ A_Star: {} }] }: CopyStmt): Node {
  const targetList = attlist.map((field): Node => ({
    ResTarget: { val: { ColumnRef: { fields: [field] } } },
  }));
  return { SelectStmt: { targetList, fromClause: [{ RangeVar: present(relation) }], op: 'SETOP_NONE' } };
}
