import { register } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import { assertConnector } from '../server/assert-connector.js';
import type { Connector } from '../server/connectors.js';

export async function loadPlugins(files: readonly string[]): Promise<Connector[]> {
  if (files.length > 0) register('./resolve-own-package.js', import.meta.url);
  return (await Promise.all(files.map(loadPlugin))).flat();
}

async function loadPlugin(file: string): Promise<Connector[]> {
  const url = pathToFileURL(resolve(file)).href;
  try {
    const exported = [((await import(url)) as { default?: unknown }).default].flat();
    if (exported[0] === undefined)
      throw new Error('its default export must be a connector, or a list of them');
    return exported.map(assertConnector);
  } catch (error) {
    const isMissing = (error as { url?: string }).url === url;
    const cause = isMissing ? new SluiceError(SqlState.undefinedFile, 'no such file') : error;
    throw SluiceError.from(cause, SqlState.fdwError).within(`plugin ${file}`);
  }
}
