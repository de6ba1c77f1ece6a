import { ROOT, siteHref } from '../../content/html.ts';
import { hrefOf, type Image } from '../../content/media/types.ts';
import type { Post } from '../load/blog.ts';
import type * as Data from '../page-data.ts';
import type { PageJob } from './job.ts';
import type { Views } from './views.ts';

type MetaInput = Partial<Pick<Data.PageMeta, 'title' | 'description' | 'noindex'>> & {
  /** Where the same text has its main address. */
  canonicalPath?: string | undefined;
  lang?: string | undefined;
  image?: Image | undefined;
};

/** Fills in what a page leaves to the site. */
function pageMeta({ site, settings, blog, description }: Views, path: string, meta: MetaInput): Data.PageMeta {
  const absolute = (href: string): string | undefined => settings.siteUrl && settings.siteUrl + href.slice(ROOT.length);
  const image = meta.image ?? blog.icon;
  return {
    title: meta.title ? `${meta.title} · ${site.title}` : site.title,
    description: meta.description || description,
    lang: meta.lang ?? site.contentLanguage,
    noindex: meta.noindex ?? false,
    canonical: absolute(siteHref(meta.canonicalPath ?? path)),
    image: image && absolute(hrefOf(image)),
  };
}

/**
 * The job for a page at `path`, a folder or an HTML file. `key` need not cover the site's own title and description.
 * `newest` is the newest post on a page that later posts must leave as it is.
 */
export function pageJob<Kind extends Data.PageKind>(
  views: Views,
  kind: Kind,
  path: string,
  key: string,
  make: () => Promise<Data.PageContents[Kind] & { meta: MetaInput }>,
  newest?: Post,
): PageJob {
  const site = views.sections.siteAsOf(newest);
  const ownKey = site === views.site ? key : `${key}-`;
  return {
    id: path.endsWith('.html') ? path : `${path}index.html`,
    // A post has a description of its own.
    key: kind === 'post' ? ownKey : ownKey + views.description,
    site,
    async page() {
      const { meta, ...contents } = await make();
      return { kind, href: siteHref(path), meta: pageMeta(views, path, meta), ...contents } as unknown as Data.PageData;
    },
  };
}
