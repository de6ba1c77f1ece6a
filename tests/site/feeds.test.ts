import FeedParser from 'rss-parser';
import { expect, test } from 'vitest';
import { Workspace } from '../helpers/workspace.ts';

const AWKWARD = 'A & B <c> ]]> "q" \u0000\u000b\ud800\uffff end';
const parse = (xml) => new FeedParser({ xml2js: { strict: true } }).parseString(xml);

test('an independent parser reads each feed, whatever the text holds, and ids outlive a rebuild', async () => {
  const space = new Workspace();
  const attachments = [{ type: 'audio/mpeg', cid: await space.archive.file(Buffer.from('sound')) }];
  const posts = [
    await space.archive.post('', ''),
    await space.archive.post(AWKWARD, `${AWKWARD} #tag`, { created_at: 1.6e9, attachments }),
  ];
  await space.build({ posts, profile: { nickname: AWKWARD } }, { siteUrl: 'https://blog.example/' });
  const title = 'A & B <c> ]]> "q" end';
  const link = expect.stringMatching(/^https:\/\/blog\.example\/posts\//);

  const atom = await parse(space.read('atom.xml'));
  expect(atom).toMatchObject({
    title,
    items: [
      {
        title,
        link,
        isoDate: '2020-09-13T12:26:40.000Z',
        content: expect.stringContaining('href="https://blog.example/tags/tag/"'),
      },
      {},
    ],
  });
  expect(await parse(space.read('rss.xml'))).toMatchObject({
    title,
    items: [{ title, link, enclosure: { type: 'audio/mpeg', length: '5' } }, {}],
  });
  expect(JSON.parse(space.read('feed.json'))).toMatchObject({
    version: 'https://jsonfeed.org/version/1.1',
    items: [{ title, url: link, id: atom.items[0].id }, { content_html: '<p></p>' }],
  });

  await space.build({ posts: [...posts, ...(await space.posts(1))] });
  expect((await parse(space.read('atom.xml'))).items.slice(1).map(({ id }) => id)).toEqual(
    atom.items.map(({ id }) => id),
  );
});

test('an empty blog has valid feeds', async () => {
  const space = new Workspace();
  await space.build({}, { siteUrl: 'https://blog.example/' });
  for (const file of ['atom.xml', 'rss.xml'])
    expect(await parse(space.read(file))).toMatchObject({ title: 'Sample blog', items: [] });
  expect(JSON.parse(space.read('feed.json')).items).toEqual([]);
});
