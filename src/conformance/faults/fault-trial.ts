import assert from 'node:assert/strict';
import type { TextRow } from '../../types/row-batch.js';
import { assertSameRows } from '../assert-same-rows.js';
import { FaultProxy } from '../proxy/fault-proxy.js';
import type { Fault } from '../proxy/fault.js';
import type { Traffic } from '../proxy/traffic.js';
import type { Place } from '../subject.js';
import type { Trial } from '../trial.js';
import type { Connection, Network } from './network.js';
import { outcomeOf, type Outcome } from './outcome.js';

/** A trial with a proxy, and a connection of its own whose tables lie behind that. A hang there holds up no other check. */
export class FaultTrial {
  readonly proxy: FaultProxy;
  /** Reaches the place through the proxy. */
  readonly table = 'behind_proxy';
  /** Likewise, and soon gives up on a silent source. */
  readonly impatientTable = 'impatient';
  private connection?: Connection;

  constructor(
    readonly trial: Trial,
    readonly network: Network,
  ) {
    this.proxy = new FaultProxy(network.protocol);
  }

  /** Opens a connection in place of the last one, once the place is filled. */
  async connect(): Promise<void> {
    this.drop();
    this.connection = await this.network.connect();
    const rerouted = await this.network.reroute(this.trial.place.options, this.proxy);
    const register = (name: string, options: Place['options']): Promise<unknown> =>
      this.query(this.trial.registration(name, options));
    await register(this.table, rerouted);
    await register(this.impatientTable, { ...rerouted, ...this.network.impatience });
    await this.query('SET sluice.cache = off');
  }

  query(sql: string): Promise<readonly TextRow[]> {
    assert.ok(this.connection);
    return this.connection.query(sql);
  }

  read(): Promise<readonly TextRow[]> {
    return this.query(this.trial.selection(this.table));
  }

  /** Reads without a fault, which must give these rows, and tells what passed. */
  async readUnharmed(expected: readonly TextRow[], what: string): Promise<Traffic> {
    const traffic = this.proxy.arm();
    const outcome = await outcomeOf(this.read(), what);
    if (!outcome.rows) assert.fail(`${what}: ${outcome.message}`);
    assertSameRows(outcome.rows, expected, what);
    assert.ok(traffic.received > 0, `${what}: nothing came through the proxy`);
    this.proxy.arm();
    return traffic;
  }

  /** What a usual read passes. The first of all may also log in, and fill a pool. */
  async survey(expected: readonly TextRow[]): Promise<Traffic> {
    await this.readUnharmed(expected, 'without a fault');
    return this.readUnharmed(expected, 'without a fault');
  }

  async under(fault: Fault, sql: string, what: string): Promise<Outcome & { readonly isStruck: boolean }> {
    const traffic = this.proxy.arm(fault);
    const outcome = await outcomeOf(this.query(sql), what);
    this.proxy.arm();
    return { ...outcome, isStruck: traffic.strikes > 0 };
  }

  drop(): void {
    this.connection?.drop();
    this.connection = undefined;
  }

  end(): void {
    this.drop();
    this.proxy.close();
  }
}

/** The middle of the longest reply, where rows are likeliest to be on their way. */
export function amidRows({ replies }: Traffic): number {
  const { offset, size } = replies.reduce((longest, reply) => (reply.size > longest.size ? reply : longest));
  return offset + (size >> 1);
}
