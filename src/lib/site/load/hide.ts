// The `hide` setting: from what the user wrote to the keys that a build leaves out.

import { readArticle } from '../../archive/article.ts';
import { type Idol, type PostRef, readIdols, readPosts } from '../../archive/lists.ts';
import { memoize } from '../../archive/memoize.ts';
import type { Reader } from '../../archive/reader.ts';
import type { Root } from '../../archive/root.ts';
import { toRef } from '../../archive/schemas.ts';
import { folderName } from '../../content/slug.ts';
import { canonicalId, parsePeerId } from '../../ipfs/peer-id.ts';
import { parseAddress } from '../../names/source.ts';
import { mapParallel } from '../../support/concurrency.ts';
import type { Diagnostic } from '../../support/diagnostics.ts';
import { pinpressError } from '../../support/errors.ts';
import { percentDecoded } from '../../support/text.ts';
import { alternativePath, postPath } from './post-path.ts';

const POSTS_AT_ONCE = 32;

/** A `Qm…` string may be a CID or a user id, so both readings are kept. */
const keysOf = (entry: string): string[] => [canonicalId(entry), toRef(entry)?.key ?? entry];

export const hiddenKeys = (hide: string[]): Set<string> => new Set(hide.flatMap(keysOf));

export async function visibleIdols(reader: Reader, root: Root): Promise<Idol[]> {
  return (await readIdols(reader, root.idols)).filter(({ id }) => !reader.hides(canonicalId(id)));
}

/** A warning for each entry that none of the `matched` keys stands for. */
export function unmatchedWarnings(hide: string[], matched: string[]): Diagnostic[] {
  const used = new Set(matched);
  return hide
    .filter((entry) => !keysOf(entry).some((key) => used.has(key)))
    .map((entry) => ({
      code: 'hide-unmatched',
      message: `"${entry}" in hide matches nothing that the site would show. Give a user id, a CID, or a post's URL or slug.`,
    }));
}

/** An id as the app shows it, or a CID in a gateway's URL, without what surrounds it. */
function bareId(written: string): string {
  const entry = written.trim();
  if (entry.startsWith('@') && parsePeerId(entry.slice(1))) return entry.slice(1);
  const address = /^https?:/i.test(entry) ? parseAddress(entry) : undefined;
  return address?.kind === 'cid' && address.path.length === 0 ? address.cid : entry;
}

/** Gives a test of whether a post's path is the one that `entry` names, as a URL, a path or a slug. */
function pathMatcher(entry: string): (path: string) => boolean {
  const address = percentDecoded(entry.replace(/[?#].*/s, '')).replace(/\/+(index\.html)?$/, '');
  const asUrl = `/${address.normalize('NFC').toLowerCase()}/`;
  const asSlug = `/${folderName(entry)}/`;
  return (path) => asUrl.endsWith(`/${path}`) || path.endsWith(asUrl) || path.endsWith(asSlug);
}

async function pathsOf(reader: Reader, { cid, key }: PostRef): Promise<string[]> {
  const path = await memoize(reader, `path:${cid}`, (own) =>
    own.findings.attempt(cid, 'A post', async () => postPath(key, await readArticle(own, cid))),
  );
  return path ? [path, alternativePath(key, path)] : [];
}

/**
 * `hide` with each URL or slug replaced by the CID of every post that it names. The site's record then gives no title
 * away, and the site can be verified from a copy of the archive that lacks those posts.
 */
export async function resolveHide(reader: Reader, root: Root, hide: string[]): Promise<string[]> {
  const entries = hide.map(bareId);
  const mayBeAddresses = entries.filter((entry) => !toRef(entry) && !parsePeerId(entry));
  if (mayBeAddresses.length === 0) return entries;

  const userIds = new Set((await readIdols(reader, root.idols)).map(({ id }) => id));
  const posts = await mapParallel(await readPosts(reader, root.posts), POSTS_AT_ONCE, async (ref) => ({
    cid: ref.cid,
    paths: await pathsOf(reader, ref),
  }));
  const gaps = reader.findings.unavailable;
  const resolve = (entry: string): string[] => {
    const isNamed = pathMatcher(entry);
    const cids = posts.filter(({ paths }) => paths.some(isNamed)).map(({ cid }) => cid);
    if (userIds.has(entry)) return [entry, ...cids];
    if (cids.length > 0) return cids;
    if (gaps.length === 0) return [entry];
    // A post that is missing now may arrive a moment later, and would be published.
    throw pinpressError(
      'unavailable',
      `"${entry}" in hide may name a post that could not be fetched, so nothing was written.`,
      'Add a source that has the content with --from, or hide the post by its CID.',
      { problems: gaps },
    );
  };
  return [...new Set(entries.flatMap((entry) => (mayBeAddresses.includes(entry) ? resolve(entry) : entry)))];
}
