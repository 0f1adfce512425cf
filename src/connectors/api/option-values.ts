import { millisecondsIn } from '../../types/length-of-time.js';

export function text(value: string): string {
  return value;
}

export function flag(value: string): boolean {
  const word = value.toLowerCase();
  if (['true', 'on', 'yes', '1'].includes(word)) return true;
  if (['false', 'off', 'no', '0'].includes(word)) return false;
  throw new Error('must be true or false');
}

export function integer(least: number, most: number): (value: string) => number {
  return (value) => {
    const number = /^-?\d+$/.test(value) ? Number(value) : NaN;
    if (number >= least && number <= most) return number;
    throw new Error(`must be a whole number from ${least} to ${most}`);
  };
}

export function oneOf<const Word extends string>(...words: readonly Word[]): (value: string) => Word {
  return (value) => {
    const word = words.find((candidate) => candidate === value.toLowerCase());
    if (word !== undefined) return word;
    throw new Error(`must be one of ${words.join(', ')}`);
  };
}

/** A length of time such as `30s`, in milliseconds. */
export function duration(value: string): number {
  const milliseconds = millisecondsIn(value);
  if (milliseconds > 0) return milliseconds;
  throw new Error('must be a length of time such as 500ms, 30s, 5m, 2h or 1d');
}
