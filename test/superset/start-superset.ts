import { execFile, execFileSync, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { promisify } from 'node:util';
import { chromium, type Page } from 'playwright-core';

const SUPERSET = '.interop/superset/bin/superset';
const PASSWORD = randomUUID();

export type Superset = Awaited<ReturnType<typeof startSuperset>>;

/**
 * A new Superset with its default configuration, and a headless browser that is logged in to it. Both end at the
 * signal.
 */
export async function startSuperset(home: string, signal: AbortSignal) {
  const page = await openBrowser(await serve(home, signal), signal);
  const form = await (await page.request.get('/login/')).text();
  const token = /id="csrf_token"\s+value="(.+?)"/.exec(form)![1];
  await page.request.post('/login/', { form: { username: 'admin', password: PASSWORD, csrf_token: token } });

  return {
    page,
    /** Calls the REST API, as Superset's own pages do. */
    async api(method: string, path: string, data?: object) {
      const response = await page.request.fetch(`/api/v1/${path}`, {
        method,
        data,
        headers: { 'X-CSRFToken': token },
      });
      if (!response.ok()) throw new Error(`${method} ${path}: ${await response.text()}`);
      return response.json();
    },
  };
}

async function serve(home: string, signal: AbortSignal) {
  const env = {
    ...process.env,
    SUPERSET_HOME: home,
    SUPERSET_SECRET_KEY: randomUUID(),
    SCARF_ANALYTICS: 'false',
  };
  const admin = '--username admin --firstname Superset --lastname Admin --email admin@example.com';
  for (const command of ['db upgrade', `fab create-admin ${admin} --password ${PASSWORD}`, 'init'])
    await promisify(execFile)(SUPERSET, command.split(' '), { env, signal });

  const server = spawn(SUPERSET, ['run', '--host', '127.0.0.1', '--port', '0', '--with-threads'], {
    env,
    signal,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  return new Promise<string>((resolve, reject) => {
    let log = '';
    server.stderr.on('data', (chunk) => {
      const url = /Running on (http:\S+)\s/.exec((log += chunk))?.[1];
      if (url) resolve(url);
    });
    once(server, 'exit').then(() => reject(new Error(`Superset did not start:\n${log}`)), reject);
  });
}

async function openBrowser(baseURL: string, signal: AbortSignal): Promise<Page> {
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim(),
  });
  signal.addEventListener('abort', () => void browser.close());
  const page = await browser.newPage({ baseURL, viewport: { width: 1400, height: 760 } });
  page.context().setDefaultTimeout(100_000);
  await page.route(
    (url) => url.origin !== baseURL,
    (route) => route.abort(),
  );
  return page;
}
