import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import type { TextRow } from '../../types/row-batch.js';

/** Well under the 30 seconds after which a connector gives up by itself. */
const PATIENCE_MS = 20_000;

export type Outcome =
  | { readonly rows: readonly TextRow[]; readonly code?: never }
  | { readonly rows?: never; readonly code: string; readonly message: string };

/** Throws if the statement hangs, or fails with an error that nobody foresaw. */
export async function outcomeOf(statement: Promise<readonly TextRow[]>, what: string): Promise<Outcome> {
  let timer: NodeJS.Timeout | undefined;
  const outcome = await Promise.race([
    statement.then(
      (rows): Outcome => ({ rows }),
      ({ code = 'no code', message }: NodeJS.ErrnoException): Outcome => ({ code, message }),
    ),
    new Promise<undefined>((resolve) => (timer = setTimeout(() => resolve(undefined), PATIENCE_MS))),
  ]);
  clearTimeout(timer);
  assert.ok(outcome, `${what}: the statement hangs`);
  if (!outcome.rows && !/^(?!XX)\d[\dA-Z]{4}$|^HV/.test(outcome.code))
    assert.fail(`${what}: the error has no SQLSTATE of its own: ${outcome.message} (${outcome.code})`);
  return outcome;
}

export async function eventually(holds: () => boolean | Promise<boolean>, complaint: string): Promise<void> {
  for (const end = Date.now() + PATIENCE_MS; !(await holds()); await sleep(10))
    assert.ok(Date.now() < end, complaint);
}
