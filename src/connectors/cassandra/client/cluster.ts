import type { Client, types } from 'cassandra-driver';
import { unlessAborted } from '../../api/unless-aborted.js';
import { isSilence } from './cassandra-error.js';

/** How long a reply that nobody wants any more may take, before its connection is taken for stalled. */
const GRACE_MS = 2000;

/**
 * A client that statements share. The driver goes on using a silent connection until 64 requests have timed out on it,
 * so after the first the client is retired: it finishes what it has begun, and further requests take a new one.
 */
export class Cluster {
  private isRetired = false;
  private awaited = 0;

  constructor(private readonly client: Client) {}

  /** Without a connection the driver would come back by itself, but only after pauses that grow to minutes. */
  get isBroken(): boolean {
    return this.isRetired || this.client.getState().getConnectedHosts().length === 0;
  }

  async ask(
    request: (client: Client) => Promise<types.ResultSet>,
    signal: AbortSignal,
  ): Promise<types.ResultSet> {
    const reply = request(this.client);
    this.awaited++;
    try {
      return await unlessAborted(reply, signal);
    } catch (error) {
      if (signal.aborted) this.retireUnlessAnswered(reply);
      else if (isSilence(error)) this.isRetired = true;
      throw error;
    } finally {
      this.awaited--;
      this.closeIfDone();
    }
  }

  close(): Promise<void> {
    return this.client.shutdown();
  }

  /** The protocol has no way to cancel a request. */
  private retireUnlessAnswered(reply: Promise<unknown>): void {
    const timer = setTimeout(() => {
      this.isRetired = true;
      this.closeIfDone();
    }, GRACE_MS).unref();
    void reply.then(
      () => clearTimeout(timer),
      (error: unknown) => isSilence(error) || clearTimeout(timer),
    );
  }

  private closeIfDone(): void {
    if (this.isRetired && this.awaited === 0) this.close().catch(() => undefined);
  }
}
