// The three feed formats. Loaded on demand, since most rebuilds write no feed.
import { generateAtomFeed, generateJsonFeed, generateRssFeed } from 'feedsmith';
import type { SiteData } from '../page-data.ts';
import type { FeedEntry } from './feed-entry.ts';

export interface Feed {
  id: string;
  site: SiteData;
  description: string;
  /** The URL of the home page. */
  home: string;
  entries: FeedEntry[];
}

/** feedsmith indents a CDATA section, and some readers show that space as part of the title. */
const unpadded = (xml: string): string => xml.replace(/\n *(?=<!\[CDATA\[)|(?<=\]\]>)\n */g, '');

const people = (names: string[] | undefined): { name: string }[] | undefined => names?.map((name) => ({ name }));
const authorsOf = ({ authors, owner }: SiteData) => people(authors.length > 0 ? authors : [owner.name]);

export function atom({ id, site, description, home, entries }: Feed, selfUrl: string): string {
  const updated = new Date(Math.max(0, ...entries.map(({ post }) => post.updated?.time ?? post.time ?? 0)));
  const xml = generateAtomFeed({
    id,
    updated,
    title: { value: site.title },
    subtitle: { value: description },
    authors: authorsOf(site),
    links: [
      { rel: 'alternate', href: home },
      { rel: 'self', href: selfUrl },
    ],
    entries: entries.map(({ post, url, title, date, updated, html, audio, id }) => ({
      id,
      title: { value: title },
      authors: people(post.authors),
      published: date,
      updated: updated ?? date ?? new Date(0),
      links: [
        { rel: 'alternate', href: url },
        ...audio.map(({ url: href, ...file }) => ({ rel: 'enclosure', href, ...file })),
      ],
      categories: post.tags.map(({ name }) => ({ term: name })),
      content: { type: 'html', value: html },
    })),
  });
  return unpadded(xml);
}

export function rss({ site, description, home, entries }: Feed, selfUrl: string): string {
  const xml = generateRssFeed({
    title: site.title,
    description,
    link: home,
    language: site.contentLanguage,
    atom: { links: [{ rel: 'self', href: selfUrl, type: 'application/rss+xml' }] },
    items: entries.map(({ post, url, title, date, updated, html, audio, id }) => ({
      title,
      link: url,
      guid: { value: id, isPermaLink: false },
      // RSS's own element for an author takes an email address.
      dc: { creators: post.authors ?? site.authors },
      pubDate: date,
      atom: updated && { updated },
      description: html,
      categories: post.tags.map(({ name }) => ({ name })),
      enclosures: audio.slice(0, 1),
    })),
  });
  return unpadded(xml);
}

export function json({ site, description, home, entries }: Feed, selfUrl: string): string {
  const feed = generateJsonFeed({
    title: site.title,
    description,
    home_page_url: home,
    feed_url: selfUrl,
    language: site.contentLanguage,
    authors: authorsOf(site),
    items: entries.map(({ post, url, date, updated, html, audio, id }) => ({
      id,
      url,
      title: post.title || undefined,
      authors: people(post.authors),
      content_html: html,
      date_published: date,
      date_modified: updated,
      language: post.lang,
      tags: post.tags.map(({ name }) => name),
      attachments: audio.map((file) => ({ url: file.url, mime_type: file.type, size_in_bytes: file.length })),
    })),
  });
  // feedsmith leaves out an empty list, which the format requires.
  return JSON.stringify({ items: [], ...(feed as object) });
}
