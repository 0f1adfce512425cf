import { ApiError, messageOf } from '../api-error.js';
import type { Exchange } from '../http/exchange.js';
import { isObject, malformed, type Parameters, readJsonBody } from '../http/parameters.js';
import type { TermDefaults } from '../query/parse-expression.js';
import { DEFAULT_OPTIONS, parseSurrounding } from '../query/parse-options.js';
import { parseQuery } from '../query/parse-query.js';
import { type Plan, planOf } from '../query/plan.js';
import { FORMATS, type Presentation } from '../search/job.js';
import { parseShareMode, type ShareMode } from '../storage/file-locks.js';

export interface SearchRequest {
  readonly plan: Plan;
  readonly files: readonly string[];
  readonly shareMode: ShareMode;
  readonly presentation: Presentation;
  readonly limit: number;
  readonly wantsStats: boolean;
  readonly wantsTimings: boolean;
  readonly wantsTags: boolean;
}

/** Where /search and /count differ. */
export interface SearchDefaults {
  readonly limit: number;
  readonly format: Presentation['format'];
  readonly stats: boolean;
}

/** Real parameters that would change the answer or leave files behind, so ignoring them would mislead. */
const UNSUPPORTED = ['data', 'index', 'view', 'transform', 'transforms', 'jobid', 'jobtype'];
const MODES = new Map<string, TermDefaults['primitive']>([
  ['es', 'EXACT'],
  ['fhs', 'HAMMING'],
  ['feds', 'EDIT_DISTANCE'],
  ['pcre2', 'PCRE2'],
]);

export async function readSearchRequest(
  exchange: Exchange,
  defaults: SearchDefaults,
): Promise<SearchRequest> {
  const parameters = exchange.parameters.withBody(await readJsonBody(exchange.request));
  refuseUnsupported(parameters, exchange.request.headers.accept ?? '');
  const query = parameters.text('query');
  if (query === undefined) throw malformed('no query provided');
  const files = parameters.list('file', 'files', 'catalog');
  if (files.length === 0 && !parameters.flag('ignore-missing-files')) {
    throw new ApiError(400, 'no file or catalog provided');
  }
  // These change nothing on a single software node, but an appliance refuses malformed ones.
  parameters.flag('local');
  parameters.integer('nodes', 0, 255);
  const limit = parameters.integer('limit') ?? defaults.limit;
  return {
    files,
    shareMode: parameters.parsed('share-mode', parseShareMode) ?? 0,
    presentation: {
      format: parameters.parsed('format', parseFormat) ?? defaults.format,
      fields: (parameters.text('fields') ?? '').split(',').flatMap((field) => field.trim() || []),
      csv: csvTweaks(parameters),
      host: exchange.node.name,
    },
    limit: limit < 0 ? Infinity : limit,
    wantsStats: parameters.flag('stats') ?? defaults.stats,
    wantsTimings: parameters.flag('performance') ?? false,
    wantsTags: parameters.flag('stream') ?? false,
    plan: planFor(query, termDefaults(parameters)),
  };
}

export function failedToStart(message: string): ApiError {
  return new ApiError(500, message, 'failed to start search');
}

function refuseUnsupported(parameters: Parameters, accept: string): void {
  if (/msgpack|text\/csv/.test(accept) && !accept.includes('application/json')) {
    throw new ApiError(406, 'the software server frames results only as application/json');
  }
  const name =
    'aggs' in parameters.body ? 'aggs' : UNSUPPORTED.find((each) => parameters.text(each) !== undefined);
  if (name !== undefined) throw new ApiError(501, `the software server does not support "${name}"`);
}

function planFor(query: string, defaults: TermDefaults): Plan {
  try {
    return planOf(parseQuery(query, defaults));
  } catch (error) {
    throw failedToStart(`failed to decompose query: ${messageOf(error)}`);
  }
}

function termDefaults(parameters: Parameters): TermDefaults {
  return {
    primitive: parameters.parsed('mode', parseMode) ?? 'HAMMING',
    options: {
      ...DEFAULT_OPTIONS,
      distance: parameters.integer('fuzziness', 0, 255) ?? 0,
      surrounding: parameters.parsed('surrounding', parseSurrounding) ?? 0,
      caseSensitive: parameters.flag('cs') ?? true,
      reduce: parameters.flag('reduce') ?? true,
    },
  };
}

function parseMode(text: string): TermDefaults['primitive'] {
  const primitive = MODES.get(text.toLowerCase());
  if (primitive === undefined) throw new Error(`${JSON.stringify(text)} is unknown search mode`);
  return primitive;
}

function parseFormat(text: string): Presentation['format'] {
  const format = FORMATS.find((name) => name === text.toLowerCase());
  if (format === undefined) throw new Error(`${JSON.stringify(text)} is unsupported format`);
  return format;
}

function csvTweaks({ body: { tweaks } }: Parameters): Presentation['csv'] {
  const {
    columns = [],
    separator = ',',
    array = false,
  } = isObject(tweaks) && isObject(tweaks.format) ? tweaks.format : {};
  if (!Array.isArray(columns) || !columns.every((name): name is string => typeof name === 'string')) {
    throw malformed('columns: expected a list of strings');
  }
  if (typeof separator !== 'string' || [...separator].length !== 1)
    throw malformed('separator: expected one character');
  if (typeof array !== 'boolean') throw malformed('array: expected a boolean');
  return { columns, separator, array };
}
