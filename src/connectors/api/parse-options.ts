import { closest, distance } from 'fastest-levenshtein';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { Option, OptionSchema } from './option-schema.js';

/** Options as they are written in SQL. */
export type RawOptions = Readonly<Record<string, string>>;

const TEXTS = new WeakMap<object, RawOptions>();

/** The typed options, with defaults filled in. Fails on the first that is unknown, invalid or missing. */
export function parseOptions<Options>(schema: OptionSchema<Options>, raw: RawOptions): Options {
  for (const name of Object.keys(raw)) findOption(schema, name);
  const entries = Object.entries<Option<unknown>>(schema).map(([name, option]) => {
    const text = raw[name] ?? option.default;
    if (text === undefined && option.required) {
      throw new SluiceError(SqlState.fdwOptionNameNotFound, `option "${name}" is required`, {
        hint: option.description,
      });
    }
    return [name, text === undefined ? undefined : parseOption(name, option, text)];
  });
  const options = Object.fromEntries(entries) as Options & object;
  TEXTS.set(options, raw);
  return options;
}

/** What `parseOptions` made these options of. A parsed value need not show all that its text said. */
export function textsOf(options: object): RawOptions | undefined {
  return TEXTS.get(options);
}

export function findOption(schema: OptionSchema<unknown>, name: string): Option<unknown> {
  const options = new Map(Object.entries<Option<unknown>>(schema));
  const option = options.get(name);
  if (option) return option;
  const names = [...options.keys()];
  const nearest = names.length > 0 ? closest(name, names) : undefined;
  const suggestion = nearest && distance(name, nearest) < name.length ? `; did you mean "${nearest}"?` : '';
  throw new SluiceError(SqlState.fdwInvalidOptionName, `unknown option "${name}"${suggestion}`, {
    hint: `The options are: ${names.sort().join(', ')}.`,
  });
}

/** The message leaves the value out, as it may be a secret in the wrong place. */
export function parseOption<Value>(name: string, option: Option<Value>, text: string): Value {
  try {
    return option.parse(text);
  } catch (error) {
    throw new SluiceError(
      SqlState.fdwInvalidAttributeValue,
      `option "${name}" ${SluiceError.from(error).message}`,
    );
  }
}
