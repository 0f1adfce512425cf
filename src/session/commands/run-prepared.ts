import { literal } from '../../dialect/types/literal.js';
import { parameterType } from '../../dialect/types/wire-type.js';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { TextRow } from '../../types/row-batch.js';
import { typeOfOid } from '../../types/type-oid.js';
import { scalarKindOf } from '../../dialect/types/type-of-name.js';
import type { Field } from '../contract.js';
import { factsOf } from '../execution/compile-in-session.js';
import type { SessionState } from '../session-state.js';
import type { Command, Outcome, Prepared } from './command.js';

/** Runs a statement that was described earlier. The client reads its rows by that description, so it must still hold. */
export async function runPrepared(
  command: Command,
  { description }: Prepared,
  values: TextRow,
): Promise<Outcome> {
  const outcome = await command.run({ types: description.parameterTypes, values });
  if (shapeOf(outcome.fields) === shapeOf(description.fields)) return outcome;
  await outcome.rows?.close();
  // On seeing this routine, asyncpg and pgJDBC prepare the statement again.
  throw new SluiceError(SqlState.featureNotSupported, 'cached plan must not change result type', {
    routine: 'RevalidateCachedQuery',
  });
}

/** PostgreSQL refuses a malformed value when it is bound, not when it is used. */
export function checkValues(types: readonly number[], values: TextRow, session: SessionState): void {
  if (values.length === 0) return;
  const facts = factsOf(session);
  types.forEach((oid, index) => {
    const type = scalarKindOf(typeOfOid(oid)?.name ?? '') && parameterType(oid);
    if (type) literal(values[index] ?? null, type, facts);
  });
}

function shapeOf(fields: readonly Field[] | undefined): string | undefined {
  return fields?.map(({ name, typeOid }) => `${name} ${typeOid}`).join();
}
