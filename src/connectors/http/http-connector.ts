import type { SlotConnector } from '../api/slot-connector.js';
import { siteOptions, type SiteOptions } from '../web/site-options.js';
import { Site } from '../web/site.js';
import { HttpStore } from './http-store.js';

export const httpConnector: SlotConnector<SiteOptions> = {
  kind: 'slots',
  name: 'http',
  summary: 'A file on a web server, or those that its index pages link to',
  options: siteOptions,
  open: (options, context) => new HttpStore(new Site(options, context)),
};
