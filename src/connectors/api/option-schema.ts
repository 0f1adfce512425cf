/** Who may set an option, and who may see it. */
export type OptionRole =
  /** Says how to read or write. Anyone who may register the table sets it. */
  | 'plain'
  /** Says where to connect, as whom, or what to trust. Only the administrator sets it. */
  | 'address'
  /** An address option whose value is never shown. */
  | 'secret'
  /** A path at the source. A table's lies beneath its server's, if the server has one. */
  | 'path';

export interface Option<Value> {
  readonly description: string;
  readonly role: OptionRole;
  readonly required: boolean;
  /** The text that stands in when the option is not given. */
  readonly default?: string;
  /** For a `path` option that takes several paths: what separates them. */
  readonly separator?: string;
  /** Throws an `Error` whose message completes the sentence `option "x" ...`, as in `must be true or false`. */
  parse(text: string): Value;
}

/** Validates a connector's options and documents them. */
export type OptionSchema<Options> = { readonly [Name in keyof Options]-?: Option<Options[Name]> };

export type OptionsOf<Schema> = {
  readonly [Name in keyof Schema]: Schema[Name] extends Option<infer Value> ? Value : never;
};

type Parse<Value> = (text: string) => Value;

export function required<Value>(
  parse: Parse<Value>,
  description: string,
  role: OptionRole = 'plain',
): Option<Value> {
  return { parse, description, role, required: true };
}

export function optional<Value>(
  parse: Parse<Value>,
  description: string,
  role: OptionRole = 'plain',
): Option<Value | undefined> {
  return { parse, description, role, required: false };
}

export function withDefault<Value>(
  parse: Parse<Value>,
  fallback: string,
  description: string,
  role: OptionRole = 'plain',
): Option<Value> {
  return { parse, description, role, required: false, default: fallback };
}
