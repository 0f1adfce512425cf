export interface PartitionRule {
  /** What the rule covers. `*` is all that no other rule does. */
  readonly keys: readonly string[];
  /** One of a shard's names. */
  readonly target: string;
}

/** Reads `north,east=1; *=2`. */
export function partitionRules(value: string): readonly PartitionRule[] {
  const rule = (entry: string): PartitionRule => {
    const split = entry.lastIndexOf('=');
    const keys = entry.slice(0, Math.max(split, 0)).split(',');
    const target = entry.slice(split + 1).trim();
    if (!target || keys.some((key) => !key.trim())) throw new Error('must be a list such as "a,b=1; *=2"');
    return { keys: keys.map((key) => key.trim()), target: target.replace(/\/+$/, '') };
  };
  return value.replace(/;\s*$/, '').split(';').map(rule);
}
