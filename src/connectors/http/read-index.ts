import { pageContent } from '../web/page-content.js';
import type { PageContent } from '../web/read-pages.js';
import type { Page } from '../web/site.js';

const ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/** The names that a folder's index page links to within that folder. A subfolder's ends in `/`. */
export async function readIndex(page: Page, folder: URL): Promise<PageContent<string>> {
  const links = [...(await pageContent(page)).toString().matchAll(/<(a|link)\s[^<>]*>/gi)].map(
    ([tag, element]) => ({
      href: attribute(tag, 'href') ?? '',
      isAnchor: element?.toLowerCase() === 'a',
      isNext: /\bnext\b/i.test(attribute(tag, 'rel') ?? ''),
    }),
  );
  const entries = links.filter(
    ({ isAnchor, isNext, href }) => isAnchor && !isNext && URL.canParse(href, page.url.href),
  );
  return {
    items: entries.flatMap(({ href }) => nameWithin(folder, new URL(href, page.url)) ?? []),
    next: links.find(({ isNext }) => isNext)?.href,
  };
}

function nameWithin(folder: URL, link: URL): string | undefined {
  const [parent, path] = [decoded(folder.pathname), decoded(link.pathname)];
  const name = link.origin === folder.origin && path.startsWith(parent) ? path.slice(parent.length) : '';
  // An escaped slash or dot must not lead out of the folder.
  return /^[^/\\]+\/?$/.test(name) && !/^\.\.?\/?$/.test(name) ? name : undefined;
}

function decoded(path: string): string {
  return path.replace(/(%[\da-f]{2})+/gi, (run) => Buffer.from(run.replaceAll('%', ''), 'hex').toString());
}

function attribute(tag: string, name: string): string | undefined {
  const [, double, single, bare] =
    new RegExp(`\\s${name}\\s*=\\s*(?:"([^"]*)"|'([^']*)'|([^\\s>]+))`, 'i').exec(tag) ?? [];
  return (double ?? single ?? bare)?.replace(
    /&(?:#(x[\da-f]{1,5}|\d{1,6})|(\w+));/gi,
    (whole, code?: string, word?: string) =>
      code ? String.fromCodePoint(Number(`0${code}`)) : (ENTITIES[word ?? ''] ?? whole),
  );
}
