import { CID } from 'multiformats/cid';
import { escapeHtml, ROOT, siteHref } from '../../content/html.ts';
import { mediaHtml } from '../../content/media/markup.ts';
import { hrefOf } from '../../content/media/types.ts';
import { RAW } from '../../ipfs/cid.ts';
import { fingerprint, sha256 } from '../../support/hash.ts';
import type { Post } from '../load/blog.ts';
import type { FileJob } from './job.ts';
import type { Views } from './views.ts';

const FEED_LENGTH = 20;

export const FEEDS = {
  atom: { path: 'atom.xml', type: 'application/atom+xml' },
  rss: { path: 'rss.xml', type: 'application/rss+xml' },
  json: { path: 'feed.json', type: 'application/feed+json' },
};

function uuidOf(name: string): string {
  const hex = sha256(name).toString('hex');
  return `urn:uuid:${hex.slice(0, 8)}-${hex.slice(8, 12)}-8${hex.slice(13, 16)}-a${hex.slice(17, 20)}-${hex.slice(20, 32)}`;
}

/** Depends on no setting, so that moving a blog does not mark every post as unread. */
function idOf(post: Post, owner: string): string {
  return post.slug ? uuidOf(`${owner}/${post.slug}`) : `ipfs://${CID.createV1(RAW, CID.parse(post.cid).multihash)}`;
}

async function entryOf(views: Views, post: Post, resolve: (text: string) => string) {
  const { html, attachments } = await views.blog.bodyOf(post);
  const url = resolve(siteHref(post.path));
  const attached = attachments.map(({ media, caption }) => (media ? `<p>${mediaHtml(media, caption)}</p>` : ''));
  return {
    post,
    url,
    id: idOf(post, views.blog.root.uuid ?? ''),
    title: views.label(post),
    date: post.time === undefined ? undefined : new Date(post.time),
    html:
      resolve(views.html(html, post) + attached.join('')).replaceAll(' href="#', () => ` href="${escapeHtml(url)}#`) ||
      '<p></p>',
    audio: post.media.flatMap((media) =>
      media.kind === 'audio' ? [{ url: resolve(hrefOf(media)), type: media.type, length: media.bytes }] : [],
    ),
  };
}

/** feedsmith indents a CDATA section, and some readers show that space as part of the title. */
const unpadded = (xml: string): string => xml.replace(/\n *(?=<!\[CDATA\[)|(?<=\]\]>)\n */g, '');

async function writeFeeds(views: Views, posts: Post[], id: string): Promise<[path: string, text: string][]> {
  const { generateAtomFeed, generateJsonFeed, generateRssFeed } = await import('./feed-formats.ts');
  const { site, settings, description } = views;
  // Without a site URL, links are relative to the feed, which Atom alone allows.
  const home = settings.siteUrl ?? './';
  const entries = await Promise.all(
    posts.map((post) => entryOf(views, post, (text) => text.replaceAll(ROOT, () => home))),
  );
  const updated = new Date(Math.max(0, ...posts.map(({ time }) => time ?? 0)));
  const atom = generateAtomFeed({
    id,
    updated,
    title: { value: site.title },
    subtitle: { value: description },
    authors: [{ name: site.owner.name }],
    links: [
      { rel: 'alternate', href: home },
      { rel: 'self', href: home + FEEDS.atom.path },
    ],
    entries: entries.map(({ post, url, title, date, html, audio, id: entryId }) => ({
      id: entryId,
      title: { value: title },
      published: date,
      updated: date ?? new Date(0),
      links: [
        { rel: 'alternate', href: url },
        ...audio.map(({ url: href, ...file }) => ({ rel: 'enclosure', href, ...file })),
      ],
      categories: post.tags.map(({ name }) => ({ term: name })),
      content: { type: 'html', value: html },
    })),
  });
  if (!settings.siteUrl) return [[FEEDS.atom.path, unpadded(atom)]];

  const rss = generateRssFeed({
    title: site.title,
    description,
    link: home,
    language: site.language,
    atom: { links: [{ rel: 'self', href: home + FEEDS.rss.path, type: FEEDS.rss.type }] },
    items: entries.map(({ post, url, title, date, html, audio, id: entryId }) => ({
      title,
      link: url,
      guid: { value: entryId, isPermaLink: false },
      pubDate: date,
      description: html,
      categories: post.tags.map(({ name }) => ({ name })),
      enclosures: audio.slice(0, 1),
    })),
  });
  const json = generateJsonFeed({
    title: site.title,
    description,
    home_page_url: home,
    feed_url: home + FEEDS.json.path,
    language: site.language,
    authors: [{ name: site.owner.name }],
    items: entries.map(({ post, url, date, html, audio, id: entryId }) => ({
      id: entryId,
      url,
      title: post.title || undefined,
      content_html: html,
      date_published: date,
      language: post.lang,
      tags: post.tags.map(({ name }) => name),
      attachments: audio.map((file) => ({ url: file.url, mime_type: file.type, size_in_bytes: file.length })),
    })),
  });
  return [
    [FEEDS.atom.path, unpadded(atom)],
    [FEEDS.rss.path, unpadded(rss)],
    [FEEDS.json.path, JSON.stringify({ items: [], ...(json as object) })],
  ];
}

export function feedJob(views: Views, siteKey: string): FileJob {
  const { posts, root } = views.blog;
  const newest = posts.slice(-FEED_LENGTH).reverse();
  const id = uuidOf(root.uuid ?? (posts[0] ? idOf(posts[0], '') : views.site.title));
  return {
    id: 'feeds',
    key: fingerprint([siteKey, id, views.description, newest.map((post) => views.keyOf(post))]),
    files: async () =>
      (await writeFeeds(views, newest, id)).map(([path, text]) => ({ path, content: Buffer.from(text) })),
  };
}
