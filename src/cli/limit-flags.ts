import type { Command, Option } from 'commander';
import { LIMITS, shownAmount, type Limit, type LimitName, type Limits } from '../types/limits.js';
import { byteSize, flag, integer, lengthOfTime } from './flags.js';

const PARSERS: Record<Limit['unit'], (text: string) => number> = {
  count: integer(1, 2 ** 31 - 1),
  size: byteSize(1024),
  time: lengthOfTime(1),
};

const NAMES = Object.keys(LIMITS) as LimitName[];

export function withLimitFlags(command: Command): Command {
  for (const name of NAMES) command.addOption(optionOf(LIMITS[name]));
  return command;
}

/** Those that were given. */
export function limitsIn(flags: object): Partial<Limits> {
  const values = flags as Readonly<Record<string, number | undefined>>;
  return Object.fromEntries(NAMES.map((name) => [name, values[optionOf(LIMITS[name]).attributeName()]]));
}

function optionOf({ flag: name, unit, initial, description }: Limit): Option {
  return flag(`${name} <${unit}>`, `${description} (default: ${shownAmount(initial, unit)})`)
    .argParser(PARSERS[unit])
    .helpGroup('Limits:');
}
