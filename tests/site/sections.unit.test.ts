import { expect, test } from 'vitest';
import { planned } from '../helpers/plan.ts';
import { picture } from '../helpers/rig.ts';
import { Workspace } from '../helpers/workspace.ts';

const jobAt = (plan, path) => plan.pages.find(({ id }) => id === `${path}index.html`);
const labels = (links) => links.map(({ label }) => label);
const navAt = (plan, path) => labels(jobAt(plan, path).site.nav);

async function untagged(count) {
  const { archive } = new Workspace();
  const posts = [];
  for (let n = 0; n < count; n++) posts.push(await archive.post(`Post ${n}`, 'Words', { created_at: 1.5e9 + n }));
  return { archive, posts };
}

test('no page links to an empty section, and its page stays', async () => {
  const { archive, posts } = await untagged(2);
  const plan = await planned(archive, { posts });
  for (const { site } of plan.pages) expect(labels(site.nav)).toEqual(['Archive', 'About']);
  for (const path of ['', 'about/']) expect(labels((await jobAt(plan, path).page()).counts)).toEqual(['Posts']);
  for (const path of ['tags/', 'likes/', 'replies/', 'following/']) expect(jobAt(plan, path)).toBeDefined();
  expect(navAt(await planned(archive, { posts: [] }), '')).toEqual(['About']);
});

test("a link to the tags in the settings is the user's, and stays", async () => {
  const { archive, posts } = await untagged(1);
  const plan = await planned(archive, { posts }, { nav: [{ label: 'Topics', href: 'tags/' }] });
  expect(navAt(plan, '')).toEqual(['Archive', 'About', 'Topics']);
});

test('the first tag and the first like bring their links, and change no older page', async () => {
  const { archive, posts } = await untagged(7);
  const before = await planned(archive, { posts }, { pageSize: 2 });
  const tagged = await archive.post('Tagged', 'About #walks', { created_at: 1.7e9 });
  const marks = [[await archive.post('Theirs', '', { owner_id: 'other' }), { like: true }]];
  const after = await planned(archive, { posts: [...posts, tagged], marks }, { pageSize: 2 });

  const old = before.pages.filter(({ id }) => /^(posts|page|archive\/2017)\//.test(id));
  const changed = old.filter(({ id, key }) => after.pages.find((job) => job.id === id).key !== key);
  expect(changed.map(({ id }) => id)).toEqual([expect.stringMatching(/^posts\/.*post-6/), 'page/3/index.html']);
  expect(after.siteKey).toBe(before.siteKey);
  expect(navAt(after, 'page/1/')).toEqual(['Archive', 'About']);
  for (const path of ['', 'likes/', 'tags/walks/']) expect(navAt(after, path)).toEqual(['Archive', 'Tags', 'About']);
  expect(jobAt(after, 'following/').key).not.toBe(jobAt(before, 'following/').key);
  const { counts, topics } = await jobAt(after, '').page();
  expect([labels(counts), labels(topics)]).toEqual([['Posts', 'Likes'], ['walks']]);
});

test('a cover is the first picture that is no badge or strip, and a note is called by its kind', async () => {
  const { archive } = new Workspace();
  const image = async (width, height) => ({
    type: 'image/png',
    cid: await archive.file(await picture(width, height).png().toBuffer()),
  });
  const attachments = [await image(90, 20), await image(900, 130), await image(400, 300)];
  const posts = [
    await archive.post('Long', 'word '.repeat(100), { attachments }),
    await archive.post('', '', { attachments }),
    await archive.post('', 'Brief'),
  ];
  const [note, photo, long] = (await jobAt(await planned(archive, { posts }), '').page()).cards;
  expect([long.cover.width, long.minutes]).toEqual([400, 1]);
  expect([photo.kindLabel, note.kindLabel, note.minutes]).toEqual(['Photo', 'Note', undefined]);
});
