import { posix } from 'node:path';
import type { Slot } from '../api/slot-connector.js';

const TYPE = 'impression|click|activity|rich_media|match_table_[a-z_]+';
const NAME = new RegExp(
  `^dcm_([a-z]+)_?(\\d+)_(${TYPE})_(\\d{8}(?:\\d\\d)?)_(\\d{8}_\\d{6})_(\\d+)\\.csv(?:\\.gz)?$`,
);

/** What the name of a Data Transfer file tells. */
export interface TransferFile {
  readonly slot: Slot;
  readonly type: string;
  /** Equal for the files of one folder, account and type. */
  readonly series: string;
  /** `yyyyMMdd`, or `yyyyMMddHH`. */
  readonly period: string;
  /** Sorts the files of one period by when they were made. */
  readonly revision: string;
}

export function transferFile(slot: Slot): TransferFile | undefined {
  const [, scope, id, type, period, made, fileId] = NAME.exec(posix.basename(slot.name)) ?? [];
  if (!type || !period) return undefined;
  const series = `${posix.dirname(slot.name)}/${scope}${id}_${type}`;
  return { slot, type, series, period, revision: `${made}_${fileId?.padStart(20, '0')}` };
}

export function transferTypes(value: string): readonly string[] {
  const types = value
    .toLowerCase()
    .split(',')
    .map((type) => type.trim())
    .filter(Boolean);
  if (types.every((type) => new RegExp(`^(${TYPE})$`).test(type))) return types;
  throw new Error(
    'must list impression, click, activity, rich_media or match_table_<name>, with commas between',
  );
}
