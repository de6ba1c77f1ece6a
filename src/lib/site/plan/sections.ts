// Which sections of a site have something in them, and so are linked to.
import type { Blog, Post } from '../load/blog.ts';
import type { CountedLink, SiteData } from '../page-data.ts';

/** A section that gets its first item must not change the pages of older posts. */
export class Sections {
  readonly #blog: Blog;
  readonly #site: SiteData;
  readonly #siteWithoutTags: SiteData;
  /** None if no post has a tag. */
  readonly #beforeFirstTag: Set<Post> | undefined;

  constructor(blog: Blog, site: SiteData) {
    this.#blog = blog;
    this.#site = site;
    const builtInLink = site.nav.find(({ href }) => href === site.hrefs.tags);
    this.#siteWithoutTags = { ...site, nav: site.nav.filter((link) => link !== builtInLink) };
    const firstTagged = blog.posts.findIndex(({ tags }) => tags.length > 0);
    this.#beforeFirstTag = firstTagged < 0 ? undefined : new Set(blog.posts.slice(0, firstTagged));
  }

  /** Whether the blog had no tag yet when `post` was its newest; with no post, whether it has none now. */
  isBeforeTags(post: Post | undefined): boolean {
    if (!this.#beforeFirstTag) return true;
    return post !== undefined && this.#beforeFirstTag.has(post);
  }

  /** The site with the navigation that it had when `post` was its newest. */
  siteAsOf(post: Post | undefined): SiteData {
    return this.isBeforeTags(post) ? this.#siteWithoutTags : this.#site;
  }

  /** For the home and about pages only, which every new post changes anyway. */
  counts(): CountedLink[] {
    const { posts, likes, replies, following } = this.#blog;
    const { t, hrefs } = this.#site;
    return [
      { label: t.posts, href: hrefs.archive, count: posts.length },
      { label: t.likes, href: hrefs.likes, count: likes.length },
      { label: t.replies, href: hrefs.replies, count: replies.length },
      { label: t.following, href: hrefs.following, count: following.length },
    ].filter(({ count }) => count > 0);
  }
}
