import { expect, onTestFinished, test } from 'vitest';
import { GENERATORS } from '../../src/lib/pack/generators/index.ts';
import { packed } from '../helpers/pack.ts';
import { sample } from './sample-generator.ts';

test('a generator is one file, and one line in the list', async () => {
  GENERATORS.push(sample);
  onTestFinished(() => void GENERATORS.pop());
  const { report, articles } = await packed({
    'sample.txt': 'River',
    'writing/en/mill.md': '---\nid: 1\n---\n{{ kbd(key="q") }} :tada:',
    'writing/fr/mill.md': '---\nid: 2\n---\nMoulin',
    'writing/en/weir.md': '---\nsketch: true\n---\nWeir',
  });
  expect(report).toMatchObject({
    generator: 'Sample',
    title: 'River',
    skipped: [{ file: 'writing/en/weir.md', reason: 'a sketch' }],
  });
  expect(articles).toMatchObject([
    { slug: 'mill-fr', old_urls: ['p/2/'] },
    { slug: 'mill', old_urls: ['p/1/'], content: '<kbd>q</kbd> :tada:' },
  ]);
});
