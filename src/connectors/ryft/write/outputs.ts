import type { TextRow } from '../../../types/row-batch.js';
import { uniqueMark, type Commit } from './file-names.js';
import type { ShardPlan } from './plan-commit.js';

const MOST_BUFFERED = 8 * 1024 * 1024;

/** The column of the option `partition_by`, and a value of it. */
type FileKey = readonly [column: string, value: string | null];

interface Output {
  readonly sinks: readonly ((chunk: Buffer) => Promise<void>)[];
  readonly records: string[];
}

/** The files of one commit: one for each shard and key. */
export class Outputs {
  private readonly outputs = new Map<ShardPlan, Map<string | null | undefined, Output>>();
  private count = 0;
  private buffered = 0;

  constructor(private readonly commit: Commit) {}

  get isFull(): boolean {
    return this.buffered >= MOST_BUFFERED;
  }

  add(shard: ShardPlan, key: FileKey | undefined, row: TextRow): void {
    const record = shard.encoder.encode(row);
    this.open(shard, key).records.push(record);
    this.buffered += record.length;
  }

  /** Starts a file that stays without records. */
  addEmpty(shard: ShardPlan): void {
    this.open(shard, undefined).records.push('');
  }

  async flush(): Promise<void> {
    this.buffered = 0;
    for (const { sinks, records } of [...this.outputs.values()].flatMap((byKey) => [...byKey.values()])) {
      if (records.length === 0) continue;
      const chunk = Buffer.from(records.splice(0).join(''));
      for (const write of sinks) await write(chunk);
    }
  }

  private open(shard: ShardPlan, key: FileKey | undefined): Output {
    const byKey = this.outputs.get(shard) ?? new Map<string | null | undefined, Output>();
    const known = byKey.get(key?.[1]);
    if (known) return known;
    const mark = uniqueMark(this.commit, this.count++, key);
    const output = {
      sinks: shard.writers.map((writer) => writer.open(mark, shard.encoder.header)),
      records: [],
    };
    this.outputs.set(shard, byKey.set(key?.[1], output));
    return output;
  }
}
