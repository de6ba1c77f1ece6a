import { describe, expect, test } from 'vitest';
import { render } from '../helpers/markdown.ts';
import { BIN, start, Workspace } from '../helpers/workspace.ts';

describe('limits', () => {
  test('a long real post is within them', async () => {
    const section = `## Part\n\n${'A sentence with *stress*, a [link](https://example.com/) and `code`. '.repeat(8)}\n\n- one\n  - two\n\n`;
    const table = `|a|b|\n|-|-|\n${'|one|two|\n'.repeat(2000)}\n`;
    const diary = 'Went out (again) for a walk & a coffee, 2~3 hours.\n'.repeat(400);
    expect(await render(section.repeat(400) + table + diary)).toContain('<table>');
  });

  test('hostile posts are shown plain and reported, under a cap on memory and processor time', async () => {
    const space = new Workspace();
    const hostile = [
      '>'.repeat(20_000),
      `${'*a '.repeat(30_000)}b*`,
      '['.repeat(50_000),
      '- '.repeat(10_000),
      `${'<b>'.repeat(20_000)}</b>`,
      '[a]('.repeat(20_000),
      '`a``'.repeat(30_000),
      `a${' '.repeat(200_000)}b*`,
    ];
    const posts = await Promise.all(hostile.map((text) => space.archive.post('Hostile', text)));
    const car = await space.car({ posts: [...posts, ...(await space.posts(1))] });
    const capped = ['-c', 'ulimit -t 60; exec "$@"', 'sh', process.execPath, '--max-old-space-size=256', BIN];
    const { code, stdout } = await start('sh', [...capped, 'build', car, '--json', ...space.flags]).done;
    expect(code).toBe(0);
    const report = JSON.parse(stdout);
    expect(report.posts).toBe(hostile.length + 1);
    expect(report.problems.map(({ cid }) => cid)).toEqual(posts.toSorted());
    expect(space.page(posts[0])).toContain('&gt;'.repeat(20_000));
  });
});
