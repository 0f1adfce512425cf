import type { TextRow } from '../../types/row-batch.js';
import { lineChunks } from '../text/line-chunks.js';

/** What `writeTextRows` wrote, in batches. */
export async function* readTextRows(path: string): AsyncGenerator<TextRow[]> {
  // A job is cancelled by ending its thread.
  for await (const bytes of lineChunks(path, new AbortController())) {
    yield JSON.parse(`[${bytes.toString().trimEnd().replaceAll('\n', ',')}]`) as TextRow[];
  }
}
