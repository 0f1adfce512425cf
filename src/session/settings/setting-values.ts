import { flag } from '../../connectors/api/option-values.js';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';

/** Gives a value as SHOW spells it, or fails. */
export type Normalize = (value: string, name: string) => string;

function invalidValue(name: string, value: string): SluiceError {
  return new SluiceError(SqlState.invalidParameterValue, `invalid value for parameter "${name}": "${value}"`);
}

export const anyText: Normalize = (value) => value;

export const onOrOff: Normalize = (value, name) => {
  try {
    return flag(value) ? 'on' : 'off';
  } catch {
    throw new SluiceError(SqlState.invalidParameterValue, `parameter "${name}" requires a Boolean value`);
  }
};

export function wholeNumber(least: number, most: number): Normalize {
  return (value, name) => {
    if (/^\d+$/.test(value) && Number(value) >= least && Number(value) <= most) return String(Number(value));
    throw new SluiceError(
      SqlState.invalidParameterValue,
      `parameter "${name}" requires a whole number from ${least} to ${most}`,
    );
  };
}

export function oneOf(...words: readonly string[]): Normalize {
  return (value, name) => {
    if (words.includes(value.toLowerCase())) return value.toLowerCase();
    throw invalidValue(name, value);
  };
}

/** For a setting whose other values would change how results are written or read. Each spelling maps to what is shown. */
export function only(spellings: Readonly<Record<string, string>>): Normalize {
  const shown = new Map(Object.entries(spellings));
  return (value, name) => {
    const found = shown.get(value.toLowerCase().replace(/[^a-z0-9]/g, ''));
    if (found !== undefined) return found;
    throw unsupported(`${name} = ${value}`, `It can be: ${[...new Set(shown.values())].join('; ')}.`);
  };
}

const UNITS = new Map([
  ['d', 86_400_000],
  ['h', 3_600_000],
  ['min', 60_000],
  ['s', 1000],
  ['ms', 1],
]);

export function millisecondsOf(value: string): number {
  const [, amount, unit] = /^\s*(\d+(?:\.\d+)?)\s*([a-z]*)\s*$/.exec(value) ?? [];
  return Math.round(Number(amount) * (UNITS.get(unit || 'ms') ?? NaN));
}

export const duration: Normalize = (value, name) => {
  const milliseconds = millisecondsOf(value);
  if (!(milliseconds < 2 ** 31)) throw invalidValue(name, value);
  const [unit, size = 1] = [...UNITS].find(([, candidate]) => milliseconds % candidate === 0) ?? [];
  return milliseconds === 0 ? '0' : `${milliseconds / size}${unit}`;
};

/** The names in a list such as `search_path`. */
export function namesInList(list: string): string[] {
  return [...list.matchAll(/"((?:[^"]|"")*)"|[^\s,]+/g)].map(
    ([bare, quoted]) => quoted?.replaceAll('""', '"') ?? bare.toLowerCase(),
  );
}
