import { posix } from 'node:path';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { FormatName } from '../../formats/format-options.js';
import type { ListRequest, Slot, SlotStore } from '../api/slot-connector.js';
import { formatByName } from '../slots/slot-names.js';
import { readPages } from '../web/read-pages.js';
import { shown, type Page, type Site } from '../web/site.js';
import { readIndex } from './read-index.js';

/** A loop of links on the server's disk shows only in its depth. */
const MAX_DEPTH = 24;

const MEDIA_TYPES: readonly [RegExp, FormatName][] = [
  [/csv|tab-separated/, 'csv'],
  [/json/, 'json'],
  [/parquet/, 'parquet'],
];

export class HttpStore implements SlotStore {
  /** The name that is given to the option `url` itself, where that is a file. */
  private ownName?: string;

  constructor(private readonly site: Site) {}

  async *list(request: ListRequest): AsyncGenerator<Slot> {
    const { path } = request;
    const url = this.site.locate(path);
    // Not every server redirects from a folder's name to its index.
    const page = await this.site.head(url).catch((error: unknown) => {
      if (SluiceError.from(error).code !== SqlState.undefinedFile) throw error;
      return this.site.head(asFolder(url)).catch((next: unknown) => {
        throw SluiceError.from(next).details.transient ? next : error;
      });
    });
    if (!isHtml(page)) {
      if (path === '') this.ownName = posix.basename(url.pathname) || url.hostname;
      yield slotOf(this.ownName ?? path, page);
    } else if (page.url.pathname.endsWith('/') && isSamePlace(page.url, url)) {
      yield* await this.walk(path, request, 0);
    } else {
      throw new SluiceError(
        SqlState.wrongObjectType,
        `${shown(url)} is a web page, and neither a file nor a folder's index`,
      );
    }
  }

  async *fetch({ name }: Slot): AsyncGenerator<Uint8Array> {
    yield* (await this.site.get(this.site.locate(name === this.ownName ? '' : name))).body;
  }

  private async walk(folder: string, request: ListRequest, depth: number): Promise<Slot[]> {
    if (depth > MAX_DEPTH)
      throw new SluiceError(
        SqlState.programLimitExceeded,
        `could not list "${folder}": its links may form a loop`,
      );
    let index: URL | undefined;
    const names = await readPages(this.site, asFolder(this.site.locate(folder)), (page) =>
      readIndex(page, (index ??= page.url)),
    );
    const found = [...new Set(names)].map(async (own): Promise<Slot[]> => {
      const name = posix.join(folder, own.replace(/\/$/, ''));
      if (own.endsWith('/')) return request.wantsFolder(name) ? this.walk(name, request, depth + 1) : [];
      if (!request.wantsSlot(name)) return [];
      const page = await this.site.head(this.site.locate(name));
      if (!isHtml(page) || formatByName(name)) return [slotOf(name, page)];
      const isFolder = page.url.pathname.endsWith('/') && request.wantsFolder(name);
      return isFolder ? this.walk(name, request, depth + 1) : [];
    });
    return (await Promise.all(found)).flat();
  }
}

function slotOf(name: string, page: Page): Slot {
  const [length, modified, version] = ['content-length', 'last-modified', 'etag'].map((header) =>
    page.header(header),
  );
  const format = MEDIA_TYPES.find(([pattern]) => pattern.test(page.header('content-type') ?? ''))?.[1];
  return {
    name,
    // What a program makes anew for each request has another length each time.
    size: length && (modified ?? version) ? Number(length) : undefined,
    modified: modified && Date.parse(modified) >= 0 ? new Date(modified) : undefined,
    version,
    format: formatByName(name) ? undefined : { format },
  };
}

function isHtml(page: Page): boolean {
  return /html/i.test(page.header('content-type') ?? '');
}

/** A redirect to a login page must not pass for a folder with nothing in it. */
function isSamePlace(reached: URL, asked: URL): boolean {
  const lastStep = ({ pathname }: URL): string => posix.basename(pathname).toLowerCase();
  return lastStep(reached) === lastStep(asked);
}

function asFolder(url: URL): URL {
  return Object.assign(new URL(url), { pathname: url.pathname.replace(/\/?$/, '/') });
}
