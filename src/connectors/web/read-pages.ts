import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { shown, type Page, type Site } from './site.js';

const MAX_PAGES = 10_000;

export interface PageContent<Item> {
  readonly items: readonly Item[];
  /** The link to the next page, if the content has one. */
  readonly next?: string;
}

/** The items of a page and of all that follow it, by its own link or by a `Link` header. */
export async function readPages<Item>(
  site: Site,
  first: URL,
  read: (page: Page) => Promise<PageContent<Item>>,
): Promise<Item[]> {
  const pages = new Map<string, readonly Item[]>();
  for (let url: URL | undefined = first; url && !pages.has(url.href);) {
    if (pages.size >= MAX_PAGES)
      throw new SluiceError(
        SqlState.programLimitExceeded,
        `${shown(first)} has more than ${MAX_PAGES} pages`,
      );
    const page: Page = await site.get(url);
    const { items, next = nextLink(page.header('link')) } = await read(page);
    pages.set(url.href, items);
    url = next === undefined ? undefined : site.follow(page.url, next);
  }
  return [...pages.values()].flat();
}

/** A link may have several relations, and its other parameters may hold commas. */
function nextLink(header = ''): string | undefined {
  for (const [, target, parameters = ''] of header.matchAll(/<([^>]*)>((?:"[^"]*"|[^,"])*)/g)) {
    const [, quoted, bare] = /;\s*rel\s*=\s*(?:"([^"]*)"|([^;\s]+))/i.exec(parameters) ?? [];
    if (/(^|\s)next(\s|$)/i.test(quoted ?? bare ?? '')) return target;
  }
  return undefined;
}
