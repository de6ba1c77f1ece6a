import { expect, test } from 'vitest';
import { packed } from '../helpers/pack.ts';

const BLOG = {
  '_config.yml': 'url: https://river.example\nbaseurl: /notes\npermalink: /:year/:title/\nexclude: [plans]',
  '_posts/2021-05-06-mill.md': '---\ntags: [Café Life]\n---\nFlour.',
  '_posts/2021-05-07-lock.md': '---\npermalink: /mill/\n---\nGates.',
  '_posts/2021-05-07-lock/gate.txt': 'A gate',
  '_posts/2021-05-08-later.md': '---\npublished: false\n---\nSECRET',
  '_posts/2021-05-08-later/plan.txt': 'SECRET',
  'plans/plan.txt': 'SECRET',
  'files/map.txt': 'A map',
};

async function follow(url: string): Promise<string> {
  const { articles, text, everything } = await packed({ ...BLOG, '_posts/2021-06-01-weir.md': `[link](${url})` });
  expect(everything).not.toContain('SECRET');
  const [{ content, attachments }] = articles;
  return attachments[0] ? text(attachments[0].cid) : content.slice('[link]('.length, -1);
}

test.each([
  ['https://river.example/notes/2021/mill/#wheel', '../mill/#wheel'],
  ['http://www.river.example/notes/2021/mill/index.html', '../mill/'],
  ['//river.example/notes/files/map.txt', 'A map'],
  ['https://river.example/notes', '../../'],
  ['/notes/mill/', '../lock/'],
  ['/mill/gate.txt', 'A gate'],
  ['../../mill/', '../lock/'],
  ['../../files/map.txt', 'A map'],
  ['/tags/cafe-life/', '../../tags/caf%C3%A9-life/'],
  ['/notes/categories.html#Caf%C3%A9-Life', '../../tags/caf%C3%A9-life/'],
  ['{tag}cafe-life', '../../tags/caf%C3%A9-life/'],
  ['{filename}2021-05-06-mill.md', '../mill/'],
  ['|filename|/files/map.txt', 'A map'],
  ['https://github.com/sample/notes/blob/main/_posts/2021-05-06-mill.md', '../mill/'],
  ['https://raw.githubusercontent.com/sample/notes/refs/heads/main/files/map.txt', 'A map'],
])('%s leads to %s', async (url, target) => {
  expect(await follow(url)).toBe(target);
});

test.each([
  'https://river.example/2021/mill/',
  'https://river.example/notes/demos/mill/',
  'https://river.example/notes/?p=12',
  'https://river.example/notes/tags/none/',
  'https://river.example/notes/plans/plan.txt',
  'https://river.example.test/notes/2021/mill/',
  'https://github.com/sample/notes/blob/0a1b2c3d/files/map.txt',
  'https://github.com/sample/notes/raw/main/plans/plan.txt',
  '2021-05-08-later/plan.txt',
  '@/plan.txt',
])('%s stays as it is', async (url) => {
  expect(await follow(url)).toBe(url);
});

test.each([
  '---\nredirect_to: https://sea.example/weir/\n---\n',
  `<meta http-equiv="Refresh" content="0; url='https://sea.example/weir/'" />`,
])('a post that redirects shows where to: %s', async (text) => {
  const { articles } = await packed({ '_posts/2021-06-01-weir.md': text });
  expect(articles[0].content.trim()).toBe('<https://sea.example/weir/>');
});
