import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { PoolKeeper, type PoolRecipe } from '../../src/connectors/api/pool-keeper.js';

interface Pool {
  state: 'open' | 'broken' | 'closed';
}

const recipe: PoolRecipe<Pool> = {
  key: 'a',
  open: () => ({ state: 'open' }),
  close: (pool) => void (pool.state = 'closed'),
  isBroken: (pool) => pool.state === 'broken',
  idleMs: 1000,
};

function statement() {
  const controller = new AbortController();
  const releases: (() => void)[] = [];
  return {
    signal: controller.signal,
    onEnd: (release: () => void) => void releases.push(release),
    end() {
      controller.abort(new Error('ended'));
      for (const release of releases) release();
    },
  };
}

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

test('a pool is shared by key, and closed once it has been idle or the server stops', async () => {
  const keeper = new PoolKeeper();
  const [first, second] = [statement(), statement()];
  const pool = await keeper.hold(recipe, first);
  const other = await keeper.hold({ ...recipe, key: 'b' }, statement());
  first.end();
  expect(await keeper.hold(recipe, second)).toBe(pool);
  await vi.advanceTimersByTimeAsync(5000);
  expect(pool.state).toBe('open');
  second.end();
  await vi.advanceTimersByTimeAsync(1000);
  expect([pool.state, other.state]).toEqual(['closed', 'open']);
  await keeper.close();
  expect(other.state).toBe('closed');
});

test('a broken pool is replaced, and closed when its last holder ends', async () => {
  const keeper = new PoolKeeper();
  const holder = statement();
  const pool = await keeper.hold(recipe, holder);
  pool.state = 'broken';
  expect((await keeper.hold(recipe, statement())).state).toBe('open');
  expect(pool.state).toBe('broken');
  holder.end();
  await vi.advanceTimersByTimeAsync(0);
  expect(pool.state).toBe('closed');
});

test('a failure to open is not remembered, and a cancelled statement does not wait', async () => {
  const keeper = new PoolKeeper();
  const refused = keeper.hold({ ...recipe, open: () => Promise.reject(new Error('refused')) }, statement());
  await expect(refused).rejects.toThrow('refused');
  const holder = statement();
  const waiting = keeper.hold({ ...recipe, open: () => new Promise(() => {}) }, holder);
  holder.end();
  await expect(waiting).rejects.toThrow('ended');
  await keeper.close();
});
