import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { pageContent } from '../web/page-content.js';
import { childrenOf, parseXml, type XmlElement } from '../web/parse-xml.js';
import type { PageContent } from '../web/read-pages.js';
import { shown, type Page } from '../web/site.js';

const ZONED_TIME = /\d{4}.*\d:\d\d.*(Z|[+-]\d\d:?\d\d|GMT|UTC?|[ECMP][SD]T)$/;

interface FeedItem {
  readonly date?: Date;
  readonly row: Readonly<Record<string, string | readonly string[] | undefined>>;
}

/** One page of an RSS 1, RSS 2 or Atom feed. */
export async function readFeed(page: Page): Promise<PageContent<FeedItem>> {
  const bytes = await pageContent(page);
  try {
    const root = await parseXml(decode(bytes, page.header('content-type')));
    if (!['rss', 'rdf:RDF', 'feed'].includes(root.name)) throw new Error(`it begins with <${root.name}>`);
    const elements = [root, ...childrenOf(root, 'channel')].flatMap(({ children }) => children);
    return {
      items: elements.filter(({ name }) => name === 'item' || name === 'entry').map(itemOf),
      next: elements.find(({ name, attributes }) => name.endsWith('link') && attributes.rel === 'next')
        ?.attributes.href,
    };
  } catch (error) {
    const reason = SluiceError.from(error).message;
    throw new SluiceError(SqlState.badCopyFileFormat, `${shown(page.url)} is no RSS or Atom feed: ${reason}`);
  }
}

function decode(bytes: Buffer, contentType = ''): string {
  const marked = { fffe: 'utf-16le', feff: 'utf-16be', efbb: 'utf-8' }[bytes.toString('hex', 0, 2)];
  const declared = /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(bytes.toString('latin1', 0, 200))?.[1];
  const sent = /charset="?([\w-]+)/i.exec(contentType)?.[1];
  return new TextDecoder(marked ?? declared ?? sent, { fatal: true }).decode(bytes).trimStart();
}

function itemOf(item: XmlElement): FeedItem {
  const first = (...names: string[]): XmlElement | undefined =>
    names.flatMap((name) => childrenOf(item, name))[0];
  const text = (...names: string[]): string | undefined => first(...names)?.text.trim();
  const link = childrenOf(item, 'link').find(
    ({ attributes }) => (attributes.rel ?? 'alternate') === 'alternate',
  );
  const author = first('dc:creator', 'author');
  const published = text('pubDate', 'published', 'dc:date', 'updated');
  const date =
    published && ZONED_TIME.test(published) && Date.parse(published) ? new Date(published) : undefined;
  const row = {
    id: text('guid', 'id') ?? item.attributes['rdf:about'],
    title: text('title'),
    link: link?.attributes.href ?? link?.text.trim(),
    // A date of any other form is left to the column, which reads it or says why it cannot.
    published: date?.toISOString() ?? published,
    author: (author && (childrenOf(author, 'name')[0] ?? author))?.text.trim(),
    summary: text('description', 'summary'),
    content: text('content:encoded', 'content'),
    categories: childrenOf(item, 'category').map(({ attributes, text }) => attributes.term ?? text.trim()),
  };
  return { date, row };
}
