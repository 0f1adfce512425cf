export interface Activity {
  readonly processId: number;
  /** The role that logged in. */
  readonly role: number;
  readonly user: string;
  readonly application: string;
  readonly address?: string;
  readonly port?: number;
  readonly state: 'active' | 'idle' | 'idle in transaction' | 'idle in transaction (aborted)';
  readonly sessionStart: Date;
  readonly transactionStart?: Date;
  readonly statementStart?: Date;
  /** The statement that is running, or that ran last. It holds no secret. */
  readonly query: string;
  /** Of the scans that are fetching. */
  readonly progress?: string;
}
