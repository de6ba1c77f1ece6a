import { type Answer, type Question, SearchEngine } from './engine.ts';

let engine: Promise<SearchEngine> | undefined;
let latest = 0;
let queue = Promise.resolve();

async function answer(question: Question): Promise<void> {
  const { id, from } = question;
  if (id !== latest) return;
  try {
    engine ??= SearchEngine.open(question.index);
    postMessage({ id, from, ...(await (await engine).search(question)) } satisfies Answer);
  } catch {
    engine = undefined;
    postMessage({ id, from, total: undefined, hits: [] } satisfies Answer);
  }
}

// One question at a time, and those that the reader has typed past are dropped.
addEventListener('message', ({ data }: MessageEvent<Question>) => {
  latest = data.id;
  queue = queue.then(() => answer(data));
});
