import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { literalGlob } from '../sources/file-pattern.js';
import type { FileAddress } from './read-files.js';
import { unexpectedReply } from './reply-body.js';
import type { RyftNode } from './ryft-node.js';
import type { HttpRequest } from './transport.js';

interface Reach {
  /** False lets the node pass the change on to its cluster. */
  readonly local: boolean;
}

export interface Upload extends FileAddress, Reach {
  /** Without it the bytes are appended. */
  readonly offset?: number;
  /** In milliseconds. */
  readonly lifetime?: number;
}

interface NodeResult {
  readonly host?: string;
  readonly error?: string;
  readonly details?: Record<string, unknown>;
}

export async function upload(node: RyftNode, target: Upload, content: Buffer): Promise<void> {
  const lifetime = target.lifetime === undefined ? undefined : `${target.lifetime / 1000}s`;
  await change(node, {
    method: 'POST',
    path: '/files',
    parameters: { ...target, lifetime, length: content.length, 'share-mode': 'wait-10s' },
    headers: { 'content-type': 'application/octet-stream' },
    body: content,
  });
}

/** Fails if `to` exists, or has another extension. */
export async function rename(
  node: RyftNode,
  kind: 'file' | 'catalog',
  from: string,
  to: string,
  { local }: Reach,
): Promise<void> {
  const parameters = { [kind]: from, new: to, local };
  assertAllDone(node, await change(node, { method: 'PUT', path: '/rename', parameters }));
}

/** Removes a folder with all that it holds. One that is missing is no error. */
export async function removeFolder(node: RyftNode, folder: string, { local }: Reach): Promise<void> {
  const parameters = { dir: literalGlob(folder), local };
  assertAllDone(node, await change(node, { method: 'DELETE', path: '/files', parameters }));
}

/** With several nodes the status is 200 even when some of them failed. */
async function change(node: RyftNode, request: HttpRequest): Promise<NodeResult[]> {
  const reply = await node.json(request);
  if (!Array.isArray(reply)) throw unexpectedReply(node.url);
  const results = reply as NodeResult[];
  const failed = results.find(({ error }) => error);
  if (failed) throw refusal(node, `on ${failed.host}: ${failed.error}`);
  return results;
}

function assertAllDone(node: RyftNode, results: readonly NodeResult[]): void {
  const outcomes = results.flatMap(({ details }) => Object.entries(details ?? {}));
  const [name, outcome] = outcomes.find(([, each]) => each !== 'OK') ?? [];
  if (name !== undefined) throw refusal(node, `of "${name}": ${String(outcome)}`);
}

function refusal(node: RyftNode, cause: string): SluiceError {
  return new SluiceError(SqlState.fdwError, `${node.url} reported a failed change ${cause}`);
}
