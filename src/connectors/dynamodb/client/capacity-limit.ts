import { setTimeout } from 'node:timers/promises';
import { invalidOption } from '../../api/invalid-option.js';
import type { DynamodbClient } from './dynamodb-client.js';
import type { Metered } from './protocol.js';
import type { TableSchema } from './table-schema.js';

/** For each table and kind of unit, the time until which what has been used is being paid off. */
const paidUntil = new Map<string, number>();

/** Keeps all statements on a table, together, to a number of capacity units in a second. */
export class CapacityLimit {
  /** Infinite without a limit. */
  readonly unitsPerSecond: number;
  private readonly account: string;
  private readonly signal: AbortSignal;

  constructor(kind: 'read' | 'write', { url, options, context }: DynamodbClient, schema: TableSchema) {
    const option = `${kind}_capacity` as const;
    const limit = options[option] ?? { units: Infinity };
    this.unitsPerSecond = 'units' in limit ? limit.units : limit.share * schema.provisioned[kind];
    if (this.unitsPerSecond === 0)
      throw invalidOption(
        option,
        'is a share, but the table has no provisioned capacity',
        'Give a number of units.',
      );
    this.account = JSON.stringify([url, schema.name, options.index, kind]);
    this.signal = context.signal;
  }

  /** Waits for its turn. What a request costs shows only in its reply, so `estimate` holds the next one back till then. */
  async spend<Reply extends Metered>(estimate: number, request: () => Promise<Reply>): Promise<Reply> {
    if (this.unitsPerSecond === Infinity) return request();
    while (this.debtMs > 0) await setTimeout(this.debtMs, undefined, { signal: this.signal });
    this.charge(estimate);
    const reply = await request();
    const costs = [reply.ConsumedCapacity ?? { CapacityUnits: estimate }].flat();
    this.charge(costs.reduce((sum, { CapacityUnits = 0 }) => sum + CapacityUnits, 0) - estimate);
    return reply;
  }

  private get debtMs(): number {
    return Math.max(0, (paidUntil.get(this.account) ?? 0) - performance.now());
  }

  private charge(units: number): void {
    paidUntil.set(this.account, performance.now() + this.debtMs + (1000 * units) / this.unitsPerSecond);
  }
}
