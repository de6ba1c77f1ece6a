import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { postAt, WORDS } from '../../scripts/bench/corpus.ts';
import { useChromium } from '../helpers/rig.ts';
import { serveUnderPrefix } from '../helpers/site.ts';
import { tools, Workspace } from '../helpers/workspace.ts';

const newPage = useChromium();
const space = new Workspace();
let site;

const SPECIAL = [
  ['Kingfisher', 'Seen once, by the weir. #birds', 2015],
  ['Legs', 'I was running along the old canal—slowly, in C++ fashion. #sport', 2015],
  ['雨后', '昨天我们在西湖边散步，天气很好。', 2016],
  ['别处', '西边的湖水很凉，湖边有树。', 2016],
  ['日記', '今日は友達と図書館でコーヒーを飲みました。', 2017],
  ['บันทึก', 'เมื่อวานฉันไปตลาดน้ำกับเพื่อน', 2017],
  ['Café', 'The canal is old. #birds', 2018],
];

async function titlesFor(page, query, home = site.home) {
  await page.goto(`${home}search/?${query}`);
  await page.waitForFunction(() => !/^$|…/.test(document.getElementById('_status').textContent));
  while (await page.isVisible('#_more')) {
    const shown = await page.locator('#_results li').count();
    await page.click('#_more');
    await page.waitForSelector(`#_results li:nth-child(${shown + 1})`);
  }
  return page.locator('#_results a').allTextContents();
}

async function blogOf({ archive }, filler) {
  const posts = [];
  for (const [title, content, year] of SPECIAL)
    posts.push(await archive.post(title, content, { created_at: Date.UTC(year, 5) / 1000 }));
  while (posts.length < filler)
    posts.push(
      await archive.post(`Filler ${posts.length}`, postAt(posts.length).content.slice(0, 600), { created_at: 1.7e9 }),
    );
  return posts;
}

describe.skipIf(!tools.chromium)('search over segments', () => {
  beforeAll(async () => {
    const posts = [
      ...(await blogOf(space, 275)),
      await space.archive.post('Newest', `${'Much else happened. '.repeat(20)}A kingfisher passed.`),
    ];
    await space.build({ posts });
    expect(JSON.parse(space.read('pagefind/segments.json'))).toHaveLength(3);
    site = await serveUnderPrefix(space.out);
  });
  afterAll(() => site.close());

  test.each([
    ['q=kingfisher', ['Kingfisher', 'Newest']],
    ['q=kingfi', ['Kingfisher', 'Newest']],
    ['q=runs canal', ['Legs']],
    ['q=runni canal', ['Legs']],
    ['q=canal slowly', ['Legs']],
    ['q=c%2B%2B', ['Legs']],
    ['q="old canal"', ['Legs']],
    ['q=cafe canal', ['Café']],
    ['q=kingfisher canal', []],
    ['q=kingfisher zzzqqq', []],
    ['q=西湖', ['雨后']],
    ['q=西湖边散步', ['雨后']],
    ['q=凉', ['别处']],
    ['q=図書館', ['日記']],
    ['q=コーヒー', ['日記']],
    ['q=ตลาด', ['บันทึก']],
    ['q=kingfisher&tag=birds', ['Kingfisher']],
    ['q=kingfisher&year=2015', ['Kingfisher']],
    ['tag=birds&year=2018', ['Café']],
  ])('?%s finds %j', async (query, titles) => {
    const page = await newPage();
    expect(await titlesFor(page, query)).toEqual(titles);
    expect(page.faults).toEqual([]);
  });

  test('finds the same posts as one index would', async () => {
    const [one, three] = [new Workspace(), new Workspace()];
    await one.build({ posts: await blogOf(one, 256) });
    // A post that cannot be read still takes its place in the list, so the same posts fall into other segments.
    const unreadable = await Promise.all(
      Array.from({ length: 119 }, (_, n) => three.archive.file(Buffer.from(`junk ${n}`))),
    );
    await three.build({ posts: [...unreadable, ...(await blogOf(three, 256))] });
    expect([one, three].map((built) => JSON.parse(built.read('pagefind/segments.json')).length)).toEqual([1, 3]);
    const sites = await Promise.all([one, three].map(({ out }) => serveUnderPrefix(out)));
    for (const { close } of sites) onTestFinished(close);
    const page = await newPage();
    let total = 0;
    for (const query of [
      WORDS[200],
      WORDS[900],
      WORDS[3000],
      `${WORDS[60]} ${WORDS[150]}`,
      `${WORDS[500]}x`,
      WORDS[700].slice(0, 4),
    ]) {
      const expected = (await titlesFor(page, `q=${query}`, sites[0].home)).sort();
      expect((await titlesFor(page, `q=${query}`, sites[1].home)).sort()).toEqual(expected);
      total += expected.length;
    }
    expect(total).toBeGreaterThan(30);
  });

  test('works from the keyboard, as one types, with highlighted excerpts', async () => {
    const page = await newPage();
    await page.goto(site.home);
    await page.keyboard.press('/');
    await page.waitForSelector('#_query:focus');
    await page.keyboard.type('散步');
    await page.waitForSelector('#_results li');
    expect(await page.innerHTML('#_results p')).toBe('昨天我们在西湖边<mark>散步</mark>，天气很好。');
    expect(decodeURI(page.url())).toMatch(/\?q=散步$/);
    await page.keyboard.press('ArrowDown');
    await page.keyboard.press('Enter');
    await page.waitForURL(/posts/);
    expect(await page.textContent('h1')).toBe('雨后');
  });

  test('says so when part of the index cannot be loaded', async () => {
    const broken = await serveUnderPrefix(
      space.out,
      (request, response) => request.url.endsWith('.pf_index') && response.writeHead(504).end(),
    );
    onTestFinished(broken.close);
    const page = await newPage();
    await titlesFor(page, 'q=kingfisher', broken.home);
    expect(await page.textContent('#_status')).toContain('could not be loaded');
  });
});
