import { createHash } from 'node:crypto';
import { posix } from 'node:path';
import { Readable } from 'node:stream';
import type { SlotConnector } from '../api/slot-connector.js';
import { readPages } from '../web/read-pages.js';
import { siteOptions, type SiteOptions } from '../web/site-options.js';
import { Site } from '../web/site.js';
import { readFeed } from './read-feed.js';

const TEXT = { kind: 'text' } as const;

/** Each item is a slot that holds one row of JSON, and is named after it. */
export const rssConnector: SlotConnector<SiteOptions> = {
  kind: 'slots',
  name: 'rss',
  summary: 'The items of an RSS or Atom feed',
  options: siteOptions,
  appearsWhole: true,
  columns: [
    ...['id', 'title', 'link'].map((name) => ({ name, type: TEXT })),
    { name: 'published', type: { kind: 'timestamptz' } },
    ...['author', 'summary', 'content'].map((name) => ({ name, type: TEXT })),
    { name: 'categories', type: { kind: 'array', element: TEXT } },
  ],
  open(options, context) {
    const site = new Site(options, context);
    const contents = new Map<string, Buffer>();
    return {
      async *list({ path }) {
        const items = await readPages(site, site.locate(path), readFeed);
        contents.clear();
        for (const { row, date } of items) {
          const bytes = Buffer.from(JSON.stringify(row, (_, value: unknown) => value ?? null));
          const version = createHash('sha256').update(bytes).digest('hex').slice(0, 24);
          const name = posix.join(path, `${version}.json`);
          // An item comes twice if the feed moves on between two of its pages.
          if (!contents.has(name)) yield { name, size: bytes.length, modified: date, version };
          contents.set(name, bytes);
        }
      },
      fetch: ({ name }) => Readable.from([contents.get(name)]),
    };
  },
};
