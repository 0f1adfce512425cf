import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { RyftServer, type RyftServerOptions } from '../../src/ryft-server/ryft-server.js';

export type Query = Record<string, string | number | boolean | string[]>;

export interface Result {
  readonly _index: { file: string; offset: number; length: number; fuzziness: number; host: string };
  readonly [field: string]: unknown;
}

export interface Found {
  readonly results: Result[];
  readonly errors?: string[];
  readonly stats?: { matches: number; totalBytes: number; extra: { query: string } };
}

/** A server over a folder of its own, both gone when the test ends. Its search threads need a build. */
export class ServedFolder {
  private constructor(
    readonly root: string,
    readonly server: RyftServer,
  ) {}

  static async start(
    files: Record<string, string | Buffer> = {},
    options: Partial<RyftServerOptions> = {},
  ): Promise<ServedFolder> {
    const root = options.root ?? temporaryFolder();
    const served = new ServedFolder(
      root,
      await RyftServer.listen({ port: 0, nodeName: 'node-1', ...options, root }),
    );
    onTestFinished(() => served.server.close());
    for (const [name, content] of Object.entries(files)) served.write(name, content);
    return served;
  }

  write(name: string, content: string | Buffer): void {
    mkdirSync(path.dirname(path.join(this.root, name)), { recursive: true });
    writeFileSync(path.join(this.root, name), content);
  }

  url(route: string, query: Query = {}): string {
    const pairs = Object.entries(query).flatMap(([key, value]) =>
      [value].flat().map((each) => [key, String(each)]),
    );
    return `${this.server.url}${route}?${new URLSearchParams(pairs as [string, string][])}`;
  }

  fetch(route: string, query: Query = {}, init: RequestInit = {}): Promise<Response> {
    return fetch(this.url(route, query), init);
  }

  async call(method: string, route: string, query: Query = {}): Promise<[status: number, body: unknown]> {
    return outcome(await this.fetch(route, query, { method }));
  }

  async upload(query: Query, body: string): Promise<[status: number, body: unknown]> {
    const headers = { 'Content-Type': 'application/octet-stream' };
    return outcome(await this.fetch('/files', query, { method: 'POST', headers, body }));
  }

  /** Searches every file unless told otherwise, and expects status 200. */
  async search(query: string, more: Query = {}): Promise<Found> {
    const [status, body] = await this.call('GET', '/search', { query, file: '*', format: 'utf8', ...more });
    expect(status, `${query}: ${JSON.stringify(status === 200 || body)}`).toBe(200);
    return body as Found;
  }

  /** The text of each hit of a search that has no errors. */
  async texts(query: string, more: Query = {}): Promise<string[]> {
    const { results, errors } = await this.search(query, more);
    expect(errors).toBeUndefined();
    return results.map(({ data }) => data as string);
  }

  /** The message of a search that fails with status 500. */
  async failure(query: string, more: Query = {}): Promise<string> {
    const [status, body] = await this.call('GET', '/search', { query, file: '*', ...more });
    expect(status, query).toBe(500);
    return (body as { message: string }).message;
  }
}

export function temporaryFolder(): string {
  const folder = mkdtempSync(path.join(tmpdir(), 'ryft-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export async function outcome(response: Response): Promise<[status: number, body: unknown]> {
  return [response.status, await response.json()];
}
