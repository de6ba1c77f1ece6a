import type { MovedArticle } from '../../archive/moved-in.ts';
import type { Root } from '../../archive/root.ts';
import type { Ref } from '../../archive/schemas.ts';
import type { Entry } from '../../content/entry.ts';
import type { Language } from '../../content/language.ts';
import type { Image, Media } from '../../content/media/types.ts';
import type { Tag } from '../../content/slug.ts';

export interface Dated {
  /** In milliseconds. */
  time?: number | undefined;
  /** `YYYY-MM-DD` in the site's time zone, or without one as its writer wrote it. */
  day?: string | undefined;
}

/** What the plan needs to know of a post. It is small, as every post's is loaded for every build. */
export interface Post extends Ref, Dated, Language, MovedArticle {
  /** Changes whenever anything shown of the post does. */
  hash: string;
  path: string;
  /** The article's `owner_id`; empty where it has none. */
  authorId: string;
  /** Set where the author chose the URL. */
  slug?: string | undefined;
  title: string;
  summary: string;
  /** Set where the post was changed after it was published. */
  updated?: Dated | undefined;
  minutes: number;
  /** Short enough to be shown whole in a list. */
  brief: boolean;
  tags: Tag[];
  media: Media[];
  /** Slugs of the posts that it links to. */
  posts: string[];
  /** Slugs of the tags whose pages it links to, if any. */
  tagPages?: string[] | undefined;
}

export type Body = Pick<Entry, 'title' | 'html' | 'headings' | 'attachments'>;

export interface Person {
  id: string;
  name: string;
  icon: Image | undefined;
}

export interface Comment extends Ref, Dated, Omit<Entry, 'text' | 'tags' | 'headings'> {
  hash: string;
  /** The article's `owner_id`; none for a comment that is no article. */
  authorId?: string | undefined;
  /** None for the owner. */
  author?: Person;
}

/** Someone else's item, as far as it could be looked up. */
export interface Quote extends Language {
  title: string;
  excerpt: string;
  owner: string;
}

export interface Item extends Ref {
  opaque?: true | undefined;
}

/** Everything that a site shows. Lists are oldest first, so that an addition moves nothing. */
export interface Blog {
  root: Root;
  icon: Image | undefined;
  banner: Image | undefined;
  /** Those that are listed. */
  posts: Post[];
  /** Pages and unlisted posts: each has a page, and is in no list of posts. */
  standalone: Post[];
  /** Both kinds together, in the archive's order. */
  inOrder: Post[];
  bodyOf(post: Post): Promise<Body>;
  /** By the key of a post. */
  threads: Map<string, Comment[]>;
  likers: Map<string, Person[]>;
  likes: Item[];
  replies: { to: Item; comment: Comment }[];
  quotes: Map<string, Quote>;
  following: Person[];
  facts: OutsideFacts;
  /** The owner's content that was unavailable. */
  gaps: string[];
}

/** What a build lacked of one followed user's. */
export interface FollowGaps {
  unavailable: string[];
  /** How many of their comments had their files read, where that was not all. */
  filesEndAt?: number | undefined;
}

/** What a site depends on beyond its root, settings and theme. */
export interface OutsideFacts {
  /** The root that was read for each followed user. */
  follows: Record<string, string>;
  followGaps: Record<string, FollowGaps>;
  /** The owner's files that no source had. */
  unavailable: string[];
  /** The liked and answered items that are quoted: `only` these, or all `except` these, whichever is shorter. */
  quoted: { only: string[] } | { except: string[] };
}
