import type { IncomingMessage } from 'node:http';
import { ApiError, messageOf } from '../api-error.js';
import { parseBoolean } from '../go-values.js';

type JsonObject = Readonly<Record<string, unknown>>;

const LONGEST_BODY = 1024 * 1024;

/** The parameters of a URL, and under them those of a JSON body. A malformed one is answered with 400. */
export class Parameters {
  constructor(
    private readonly url: URLSearchParams,
    readonly body: JsonObject = {},
  ) {}

  withBody(body: JsonObject): Parameters {
    return new Parameters(this.url, body);
  }

  /** The values of all these names. */
  list(...names: string[]): string[] {
    const inUrl = names.flatMap((name) => this.url.getAll(name));
    const inBody = (): string[] =>
      names.flatMap((name) => [this.body[name] ?? []].flat().map(scalarText(name)));
    return (inUrl.length > 0 ? inUrl : inBody()).filter((value) => value !== '');
  }

  text(name: string): string | undefined {
    return this.list(name)[0];
  }

  parsed<Value>(name: string, parse: (text: string) => Value): Value | undefined {
    const text = this.text(name);
    try {
      return text === undefined ? undefined : parse(text);
    } catch (error) {
      throw malformed(`${name}: ${messageOf(error)}`);
    }
  }

  flag(name: string): boolean | undefined {
    return this.parsed(name, parseBoolean);
  }

  integer(
    name: string,
    lowest = Number.MIN_SAFE_INTEGER,
    highest = Number.MAX_SAFE_INTEGER,
  ): number | undefined {
    return this.parsed(name, (text) => {
      if (!/^[+-]?\d+$/.test(text)) throw new Error(`${JSON.stringify(text)} is not an integer`);
      if (Number(text) < lowest || Number(text) > highest) throw new Error(`${text} is out of range`);
      return Number(text);
    });
  }
}

/** An empty body counts as an empty object. */
export async function readJsonBody(request: IncomingMessage): Promise<JsonObject> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of request as AsyncIterable<Buffer>) {
    length += chunk.length;
    if (length <= LONGEST_BODY) chunks.push(chunk);
  }
  if (length > LONGEST_BODY) throw malformed(`the body is longer than ${LONGEST_BODY} bytes`);
  let body: unknown;
  try {
    body = length === 0 ? {} : JSON.parse(Buffer.concat(chunks).toString());
  } catch {
    // The parser's message would quote the body, which may hold a password.
    throw malformed('the body is not valid JSON');
  }
  if (!isObject(body)) throw malformed('the body is not a JSON object');
  return body;
}

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function malformed(message: string): ApiError {
  return new ApiError(400, message, 'failed to parse request parameters');
}

function scalarText(name: string): (value: unknown) => string {
  return (value) => {
    if (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean')
      return String(value);
    throw malformed(`${name}: expected a string, a number or a boolean`);
  };
}
