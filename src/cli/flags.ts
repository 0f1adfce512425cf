import { delimiter } from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { millisecondsIn } from '../types/length-of-time.js';
import { shownAmount } from '../types/limits.js';

/** A timer holds no more than 2^31 milliseconds. */
const MOST_DAYS = 24;

/** Makes flags that can also be given as `PREFIX_FLAG_NAME` in the environment. */
export function flagMaker(prefix: string): (flags: string, description: string) => Option {
  return (flags, description) => {
    const option = new Option(flags, description);
    return option.env(`${prefix}_${option.name().toUpperCase().replaceAll('-', '_')}`);
  };
}

export const flag = flagMaker('SLUICE');

/** A flag that may be repeated. In its variable, paths are separated as in PATH. */
export function pathsFlag(flags: string, description: string): Option {
  const option = flag(flags, `${description}; may be repeated`);
  return option.argParser((text: string, earlier: string[] = []) => [
    ...earlier,
    ...(text === process.env[option.envVar ?? ''] ? text.split(delimiter).filter(Boolean) : [text]),
  ]);
}

/** Whether a flag without a value is set. The parser takes any value of its variable for a yes. */
export function isOn(name: string, command: Command): boolean {
  if (command.getOptionValueSource(name) !== 'env') return command.getOptionValue(name) === true;
  const variable = command.options.find((option) => option.attributeName() === name)?.envVar ?? '';
  return !/^(|0|false|no|off)$/i.test(process.env[variable] ?? '');
}

export function integer(lowest: number, highest: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= lowest && Number(text) <= highest) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${lowest} to ${highest}.`);
  };
}

/** As in PostgreSQL's settings, a kB is 1,024 bytes. */
export function byteSize(least: number): (text: string) => number {
  return (text) => {
    const [, amount, prefix = ''] = /^(\d+(?:\.\d+)?) ?(?:([kmgt])i?b?|b)?$/i.exec(text) ?? [];
    const bytes = Math.floor(Number(amount) * 1024 ** ['', 'k', 'm', 'g', 't'].indexOf(prefix.toLowerCase()));
    if (bytes >= least) return bytes;
    const floor = least > 0 ? `, and at least ${shownAmount(least, 'size')}` : '';
    throw new InvalidArgumentError(`It must be a size such as 512MB or 4GB${floor}.`);
  };
}

/** In milliseconds. */
export function lengthOfTime(least: number): (text: string) => number {
  return (text) => {
    const milliseconds = Math.round(millisecondsIn(text));
    if (milliseconds >= least && milliseconds <= MOST_DAYS * 86_400_000) return milliseconds;
    throw new InvalidArgumentError(
      `It must be a time such as 500ms, 30s, 5m or 2h, from ${least}ms to ${MOST_DAYS}d.`,
    );
  };
}
