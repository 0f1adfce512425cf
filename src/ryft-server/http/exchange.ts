import type { IncomingMessage } from 'node:http';
import type { Readings } from '../readings.js';
import type { SearchPool } from '../search/search-pool.js';
import type { FileLocks } from '../storage/file-locks.js';
import type { Home } from '../storage/home.js';
import type { Lifetimes } from '../storage/lifetimes.js';
import type { Parameters } from './parameters.js';
import type { Reply } from './reply.js';

/** What all requests to one server share. */
export interface Node {
  readonly name: string;
  readonly readings: Readings;
  readonly pool: SearchPool;
  readonly locks: FileLocks;
  readonly lifetimes: Lifetimes;
}

/** One request of a user who may make it. */
export interface Exchange {
  readonly node: Node;
  readonly home: Home;
  readonly request: IncomingMessage;
  readonly parameters: Parameters;
  /** What follows the route's name in the URL's path, without the first slash. */
  readonly prefix: string;
  readonly reply: Reply;
}

export type Route = (exchange: Exchange) => Promise<void>;
