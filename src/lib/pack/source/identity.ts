import type { Settings } from '../../config/settings.ts';
import { isTimeZone } from '../../support/time.ts';
import type { BlogRules, Identity } from '../generators/generator.ts';

/** What the blog is called, and where and when it lives. Our own settings count before its generator's. */
export function identityOf(own: Identity, settings: Settings): Identity {
  const { profile } = settings;
  return {
    title: profile.nickname ?? settings.title ?? (own.title || undefined),
    description: profile.introduction ?? settings.description ?? (own.description || undefined),
    language: own.language || undefined,
    // These two only replace the blog's own, so that a plain folder has one root wherever it is served.
    url: settings.siteUrl && own.url ? settings.siteUrl : own.url || undefined,
    timeZone: own.timeZone && isTimeZone(own.timeZone) ? (settings.timeZone ?? own.timeZone) : undefined,
    authors: own.authors?.length ? own.authors : undefined,
  };
}

/** The root's `site`, if the blog has anything to say there. */
export function siteFields(
  { language, url, timeZone, authors }: Identity,
  { feedUrls }: BlogRules,
): object | undefined {
  const fields = { language, url, time_zone: timeZone, authors, feed_urls: feedUrls?.length ? feedUrls : undefined };
  return Object.values(fields).some(Boolean) ? fields : undefined;
}
