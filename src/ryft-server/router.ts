import type { IncomingMessage, ServerResponse } from 'node:http';
import { ApiError, messageOf } from './api-error.js';
import type { Authenticator, RyftUser } from './http/authenticator.js';
import type { Node, Route } from './http/exchange.js';
import { malformed, Parameters, readJsonBody } from './http/parameters.js';
import { Reply } from './http/reply.js';
import { clusterMembers } from './routes/cluster-members.js';
import { deleteFiles } from './routes/delete-files.js';
import { getFiles } from './routes/get-files.js';
import { postFiles } from './routes/post-files.js';
import { renameFiles } from './routes/rename-files.js';
import { count, search } from './routes/search.js';
import type { Home } from './storage/home.js';

const VERSION = { 'git-hash': 'none', version: '1.4.0-sluice' };
const CHALLENGE = { 'WWW-Authenticate': 'Basic realm="Authorization Required"', 'Content-Length': 0 };

const ROUTES = new Map<string, Route>([
  ['GET /search', search],
  ['POST /search', search],
  ['PUT /search', search],
  ['GET /count', count],
  ['POST /count', count],
  ['PUT /count', count],
  ['GET /files', getFiles],
  ['POST /files', postFiles],
  ['DELETE /files', deleteFiles],
  ['PUT /rename', renameFiles],
  ['GET /cluster/members', clusterMembers],
]);

export interface Site {
  readonly node: Node;
  /** Absent where login is off. */
  readonly authenticator: Authenticator | undefined;
  homeOf(user: RyftUser | undefined): Home;
}

/** Answers one request. It never rejects. */
export async function answer(site: Site, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const reply = new Reply(request, response);
  try {
    await dispatch(site, request, reply);
  } catch (error) {
    if (reply.hasBegun || reply.signal.aborted) return reply.cut();
    const { status, message, details } =
      error instanceof ApiError ? error : new ApiError(500, messageOf(error));
    request.resume();
    await reply.json(status, { status, message, details }).catch(() => reply.cut());
  }
}

async function dispatch(site: Site, request: IncomingMessage, reply: Reply): Promise<void> {
  const { node, authenticator } = site;
  const [, path = '', query = ''] = /^([^?]*)\??(.*)$/s.exec(request.url ?? '') ?? [];
  const [, name = path, prefix = ''] = /^(\/files|\/rename)\/(.*)$/s.exec(path) ?? [];
  const key = `${request.method} ${name}`;
  const { authorization } = request.headers;

  if (key === 'GET /version') return reply.json(200, VERSION);
  if (authenticator !== undefined && key === 'POST /login') {
    const { username, password } = await readJsonBody(request);
    return reply.json(200, authenticator.logIn(username, password));
  }
  if (authenticator !== undefined && key === 'GET /token/refresh') {
    return reply.json(200, authenticator.refresh(authorization));
  }
  const route = ROUTES.get(key);
  if (route === undefined) throw new ApiError(404, `${key} is not served`);
  const user = authenticator?.userOf(authorization);
  if (authenticator !== undefined && user === undefined) return reply.send(401, CHALLENGE, []);
  const parameters = new Parameters(new URLSearchParams(query));
  return route({ node, home: site.homeOf(user), request, parameters, prefix: decodedPath(prefix), reply });
}

function decodedPath(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    throw malformed('the path has a malformed escape');
  }
}
