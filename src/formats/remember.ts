import { stat } from 'node:fs/promises';
import { isSettled } from './is-settled.js';

const MOST_ANSWERS = 10_000;

const answers = new Map<string, unknown>();

/**
 * Spares each query a look at a file that has not changed. `question` names all else that `find` depends on. A file below
 * `leastSize` is looked at again sooner than its answer is worth a place.
 */
export async function remember<Answer>(
  path: string,
  question: string,
  find: () => Promise<Answer>,
  leastSize = 0,
): Promise<Answer> {
  const { ino, size, mtimeMs, ctimeMs } = await stat(path);
  if (size < leastSize || !isSettled(ctimeMs)) return find();
  const key = JSON.stringify([path, ino, size, mtimeMs, ctimeMs, question]);
  const answer = answers.has(key) ? (answers.get(key) as Answer) : await find();
  answers.delete(key);
  answers.set(key, answer);
  const [oldest = ''] = answers.keys();
  if (answers.size > MOST_ANSWERS) answers.delete(oldest);
  return answer;
}
