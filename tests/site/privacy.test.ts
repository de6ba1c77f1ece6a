import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { backup, build, publish, verify } from '../../src/index.ts';
import { Circle, said } from '../helpers/circle.ts';
import { newUser } from '../helpers/names.ts';
import { picture, startKubo } from '../helpers/rig.ts';
import { tools, Workspace, writeFiles } from '../helpers/workspace.ts';

const me = await newUser();
const by = (id) => ({ owner_id: id });

describe('a deleted post', () => {
  test.each([
    ['the root and the articles name the owner', me.id, by(me.id), by(me.id)],
    ['the post spells the id another way', me.id, by(me.id), by(me.cid.toString())],
    ['only the articles name the owner', undefined, by(me.id), by(me.id)],
    ['only the root and that post name the owner', me.id, {}, by(me.id)],
    ['nothing names the owner', undefined, {}, {}],
  ])('is in no page, index or backup where %s', async (_name, uuid, keptFields, deletedFields) => {
    const space = new Circle();
    const { archive } = space;
    const kept = await archive.post('Kept', 'stays', keptFields);
    const liked = await archive.post('Regretted', 'regretted', deletedFields);
    const answered = await archive.post('Regretted too', 'regretted', deletedFields);
    const theirs = await archive.post('Theirs', 'a quotation', by('other'));
    const marks = [
      [liked, { like: true }],
      [answered, said(await archive.post('', 'an afterthought', keptFields))],
      [theirs, { like: true }],
    ];
    await space.build({ uuid, marks, posts: [kept, liked, answered] });
    expect(space.everything()).toMatch(/regretted/i);

    const options = await space.options({ uuid, marks, posts: [kept] });
    const { site } = await build(options);
    expect(space.everything()).not.toMatch(/regretted/i);
    expect(space.everything()).toMatch(/a quotation.*an afterthought/s);
    const { car } = await backup({ ...options, car: space.path('backup.car') });
    expect(fs.readFileSync(car, 'latin1')).not.toMatch(/regretted/i);
    expect((await build({ ...new Workspace().folders, source: car, withFollows: true })).site).toBe(site);
  });

  test("does not come back as a followed user's comment", async () => {
    const space = new Circle();
    const { archive } = space;
    const post = await archive.post('Kept', '', by(me.id));
    const comments = said(await archive.post('', 'regretted', by(me.id)), await archive.post('', 'Hello', by('a')));
    await space.follow('a', [[post, comments]]);
    const options = await space.options({ uuid: me.id, posts: [post] });
    const { site } = await build(options);
    expect(space.page(post)).toContain('Hello');
    expect(space.everything()).not.toContain('regretted');
    const { car } = await backup({ ...options, car: space.path('backup.car') });
    expect(fs.readFileSync(car, 'latin1')).not.toContain('regretted');
    expect((await build({ ...new Workspace().folders, source: car, withFollows: true })).site).toBe(site);
    expect((await verify({ site: space.out, from: [car], cache: space.path('empty') })).verified).toBe(true);
  });

  test('is told from a comment that the owner still has, and from an item with no author in a blog that names its own', async () => {
    const space = new Circle();
    const { archive } = space;
    const post = await archive.post('Kept', '', by(me.id));
    const comment = await archive.post('', 'still mine', by(me.id));
    const marks = [
      [post, said(comment)],
      [comment, { like: true }],
      [await archive.post('', 'by nobody'), { like: true }],
    ];
    expect((await space.build({ uuid: me.id, posts: [post], marks })).warnings).toEqual([]);
    expect(space.read('likes/index.html')).toMatch(/by nobody.*still mine/s);
    const { warnings } = await space.build({ posts: [await archive.post('Unsigned')], marks: marks.slice(2) });
    expect(warnings).toEqual([expect.stringContaining('cannot be told from a post that the owner deleted')]);
  });
});

/** A blog in which each thing that can be hidden has a word of its own, starting `secret`. */
async function blogWithSecrets() {
  const space = new Circle();
  const { archive } = space;
  const mine = (text, fields) => archive.post('', text, { ...by(me.id), ...fields });
  const file = async (text) => ({ type: 'text/plain', cid: await archive.file(Buffer.from(text)) });
  const jpeg = async (side) =>
    archive.file(Buffer.concat([await picture(side, side).jpeg().toBuffer(), Buffer.from('secretPicture')]));
  const [raw, attachment, inline] = [await jpeg(97), await file('secretFile'), await jpeg(83)];
  const manifest = await archive.json({ raw, default: await jpeg(50), thumbnails: [] });
  const post = await mine(`Shown ![](ipfs://${inline})`, {
    attachments: [attachment, { type: 'image/jpeg', cid: manifest }],
  });
  const hiddenPost = await mine('secretPost', { slug: 'Mon Été', attachments: [await file('secretPostFile')] });
  const ownComment = await mine('secretOwnComment');
  const theirComment = await archive.post('', 'secretTheirComment', by('a'));
  const liked = await archive.post('', 'secretLiked', by('c'));
  const ofHiddenUser = await archive.post('', 'secretUserComment', by('b'));
  await space.follow('a', [
    [post, said(theirComment, await archive.post('', 'Friendly', by('a')), ofHiddenUser)],
    [theirComment, said(await archive.post('', 'secretAnswer', by('a')))],
    [hiddenPost, said(await archive.post('', 'secretOnHiddenPost', by('a')))],
  ]);
  await space.follow('b', [[post, { like: true, ...said(ofHiddenUser) }]], { nickname: 'secretName' });
  const marks = [
    [post, said(ownComment)],
    [hiddenPost, { like: true, ...said(await mine('secretUnderPost')) }],
    [liked, { like: true }],
    [await archive.post('', 'secretUserPost', by('b')), { like: true }],
  ];
  const hide = ['mon-été', ownComment, theirComment, liked, 'b', attachment.cid, raw, inline];
  return { space, post, hiddenPost, liked, hide, parts: { uuid: me.id, posts: [post, hiddenPost], marks } };
}

describe('hide', () => {
  test('leaves out posts, comments, likes, files and users, with all that hangs from them', async () => {
    const { space, post, hiddenPost, liked, hide, parts } = await blogWithSecrets();
    await space.build(parts);
    expect(new Set(space.everything().match(/secret[A-Z]\w+/g)).size).toBe(12);
    expect(space.page(post)).toMatch(/width="83".*width="97"/s);

    for (const _round of ['cold', 'remembered']) {
      const report = await space.build({ ...parts, profile: { nickname: _round } }, { hide });
      expect(report).toMatchObject({ posts: 1, likes: 1, comments: 0, following: 1, warnings: [], problems: [] });
      expect(space.everything()).not.toMatch(/secret[A-Z]|été/);
      expect(space.files(/^media/)).toEqual([]);
      expect(space.page(post)).toMatch(/Shown.*Friendly/s);
      expect(space.read('likes/index.html')).not.toContain(liked);
      expect(JSON.parse(space.read('pinpress.json')).settings.hide).toContain(hiddenPost);
    }
  });

  test.skipIf(!tools.kubo)('keeps all of that out of --with-source, from which the site still verifies', async () => {
    const kubo = await startKubo();
    const { space, hide, parts } = await blogWithSecrets();
    const report = await publish(await space.options(parts, { hide, kubo: kubo.api, withSource: true }));
    const pinned = await kubo.run('dag', 'export', report.backup);
    expect(pinned).toContain('Friendly');
    expect(pinned).not.toMatch(/secret[A-Z]/);
    expect((await verify({ site: report.site, from: [kubo.gateway], cache: space.path('empty') })).verified).toBe(true);
  });

  test('takes a post by its slug, its path or its URL, and warns of an entry that matches nothing', async () => {
    const space = new Workspace();
    const { archive } = space;
    const slugged = await archive.post('One', '', { slug: '冬至' });
    const dated = await archive.post('Two words', '', { created_at: 1.6e9 });
    const posts = [slugged, dated, await archive.post('Three')];
    await space.build({ posts });
    const file = space.pageFile(dated);
    const forms = [
      [slugged, '冬至'],
      [slugged, `https://blog.example/base/posts/${encodeURIComponent('冬至')}/#part`],
      [dated, file],
      [dated, `/${file.replace('/index.html', '')}`],
      [dated, file.split('/').at(-2)],
      [dated, `https://gateway.example/ipfs/${dated}`],
    ];
    for (const [cid, entry] of forms) {
      expect(await space.build({ posts }, { hide: [entry] }), entry).toMatchObject({ posts: 2, warnings: [] });
      expect(space.pageFile(cid), entry).toBeUndefined();
    }
    const strays = ['tags/冬至/', 'two-words', await archive.post('Never listed'), me.id];
    const report = await space.build({ posts }, { hide: strays });
    expect(report.posts).toBe(3);
    expect(report.warnings.toSorted()).toEqual(
      strays.toSorted().map((entry) => expect.stringContaining(`"${entry}" in hide matches nothing`)),
    );
  });

  test("follows a folder's post through an edit", async () => {
    const space = new Workspace();
    for (const text of ['secret', 'secret, edited']) {
      const source = writeFiles(space.path('notes'), { 'a.md': 'Shown', 'diary.md': text });
      expect((await build({ ...space.folders, source, hide: ['diary'] })).posts).toBe(1);
    }
  });

  test('stops where a slug may name a post that is unavailable', async () => {
    const space = new Workspace();
    const post = await space.archive.post('Late', '', { slug: 'late' });
    space.archive.lose(post);
    await expect(space.build({ posts: [post] }, { hide: ['late'], allowMissing: true })).rejects.toThrow(
      '"late" in hide may name a post that could not be fetched',
    );
  });
});
