import type { SessionState } from '../../session-state.js';

/** What `CALL` runs. All of its arguments are texts, and it runs outside any transaction block. */
export interface Procedure {
  readonly name: string;
  readonly parameters: readonly string[];
  /** These may follow. */
  readonly optional?: readonly string[];
  run(args: readonly string[], session: SessionState): Promise<void>;
}
