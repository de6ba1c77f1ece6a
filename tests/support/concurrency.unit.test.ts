import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { mapParallel, withDeadline } from '../../src/lib/support/concurrency.ts';

const untilAborted = (signal) =>
  new Promise((_, reject) => signal.addEventListener('abort', () => reject(signal.reason)));

test('parallel work keeps its order and its width', async () => {
  let running = 0;
  let most = 0;
  const results = await mapParallel([5, 1, 3, 0], 2, async (turns) => {
    most = Math.max(most, ++running);
    for (let turn = 0; turn < turns; turn++) await nextTurn();
    running--;
    return turns;
  });
  expect({ results, most }).toEqual({ results: [5, 1, 3, 0], most: 2 });
});

test('after a failure nothing new starts, and what is running ends first', async () => {
  const ended = [];
  const work = async (name) => {
    if (name === 'bad') throw new Error('injected');
    await nextTurn();
    ended.push(name);
  };
  await expect(mapParallel(['running', 'bad', 'later'], 2, work)).rejects.toThrow('injected');
  expect(ended).toEqual(['running']);
});

test('work ends at its deadline, or with its parent', async () => {
  await expect(withDeadline(1, [], untilAborted)).rejects.toThrow(/no complete answer/);
  const parent = new AbortController();
  const work = withDeadline(Number.POSITIVE_INFINITY, [parent.signal], untilAborted);
  parent.abort(new Error('stopped'));
  await expect(work).rejects.toThrow('stopped');
});
