// What a theme is given to display. Themes depend on these types, so fields are added and never changed.
// Every `href` and `src` is ready to use; every `html` is safe to insert.
import type { Direction } from '../content/direction.ts';
import type { Language } from '../content/language.ts';
import type { Heading } from '../content/markdown/renderer.ts';
import type { Picture } from '../content/media/types.ts';
import type { Strings } from './locales/index.ts';

export type { Direction, Heading, Picture };

export interface Link {
  label: string;
  href: string;
}

/** Shared by all pages, so it holds nothing that a new post changes. */
export interface SiteData {
  title: string;
  /** Of the interface. */
  language: string;
  /** Which way the interface runs. */
  dir: Language['dir'];
  /** Of the blog, as any language tag. */
  contentLanguage: string;
  /** Who writes the posts that name nobody; often empty. */
  authors: string[];
  t: Strings;
  owner: PersonView;
  favicon: { href: string; type: string };
  /** Custom properties for the `html` element. */
  accentStyle: string | undefined;
  hrefs: Record<
    | 'home'
    | 'archive'
    | 'tags'
    | 'about'
    | 'verify'
    | 'search'
    | 'likes'
    | 'replies'
    | 'following'
    | 'feed'
    | 'record'
    | 'searchIndex',
    string
  >;
  /** Has Archive if there is a post, and Tags on every page that is not older than the first tag. */
  nav: Link[];
  feeds: { type: string; href: string }[];
}

export interface DateView {
  iso: string;
  label: string;
}

export interface PersonView {
  id: string | undefined;
  name: string;
  icon: Picture | undefined;
}

export type AttachmentView = { cid: string; caption: string } & (
  | ({ kind: 'image'; alt: string } & Picture)
  | { kind: 'audio' | 'video' | 'file'; href: string; fileName: string; details: string }
  | { kind: 'missing' }
);

export type CaptionedView = AttachmentView & { captionDir: Direction };

export interface BodyView extends Language {
  html: string;
  attachments: CaptionedView[];
}

export interface PostView extends Language {
  cid: string;
  href: string;
  /** Empty for a note. */
  title: string;
  /** The title, or else the opening words. Never empty. */
  label: string;
  summary: string;
  /** `dir` is the direction of the post's text; these may run the other way. */
  titleDir: Direction;
  labelDir: Direction;
  summaryDir: Direction;
  date: DateView | undefined;
  /** None unless the post was changed on a later day. */
  updated: DateView | undefined;
  /** None for a post that takes less than two minutes. */
  readingTime: string | undefined;
  /** At least 1. None for a page, or a post that is short enough to be shown whole in a list. */
  minutes: number | undefined;
  /** What a post with no title is: "Note", "Photo", "Audio", "Video" or "File", in the interface's language. */
  kindLabel: string;
  tags: Link[];
  /** Its own authors, or else the site's. */
  authors: string[];
  /** Set for a page such as "Now", which is no post. */
  isPage: boolean;
}

export interface CardView extends PostView {
  /** Set for a post that is short enough to be shown whole. */
  body: BodyView | undefined;
  /** The first picture that is large enough to stand for the post. */
  cover: Picture | undefined;
}

export interface CommentView extends BodyView {
  cid: string;
  title: string;
  titleDir: Direction;
  date: DateView | undefined;
  author: PersonView;
  byOwner: boolean;
}

export interface QuoteView extends Language {
  cid: string;
  href: string | undefined;
  title: string;
  excerpt: string;
  excerptDir: Direction;
}

export interface Pager {
  newer: string | undefined;
  older: string | undefined;
  /** None on a list's front page. */
  label: string | undefined;
}

export interface ProfileView {
  introduction: string;
  lang: string | undefined;
  dir: Direction;
  banner: Picture | undefined;
  /** Set where parts of the archive were unavailable. */
  gapNotice: string | undefined;
}

export interface CountedLink extends Link {
  count: number;
}

export interface PageContents {
  home: {
    profile: ProfileView;
    cards: CardView[];
    pager: Pager;
    /** Those of Posts, Likes, Replies and Following that are not empty. */
    counts: CountedLink[];
    /** The most used tags. */
    topics: CountedLink[];
  };
  list: { heading: string; cards: CardView[]; pager: Pager };
  post: {
    post: PostView & BodyView;
    contents: (Heading & { dir: Direction })[];
    comments: CommentView[];
    likers: PersonView[];
    older: (Link & Language) | undefined;
    newer: (Link & Language) | undefined;
  };
  archive: {
    /** `newest` has the last few posts of each recent year. */
    years: (CountedLink & { months: CountedLink[]; newest: PostView[] })[];
  };
  period: { heading: string; groups: { label: string | undefined; posts: PostView[] }[]; pager: Pager };
  tags: { tags: CountedLink[] };
  likes: { items: QuoteView[]; pager: Pager };
  replies: { replies: { to: QuoteView; comment: CommentView }[]; pager: Pager };
  following: { people: PersonView[]; pager: Pager };
  about: {
    profile: ProfileView;
    /** As on the home page. */
    counts: CountedLink[];
    root: string;
    gaps: string[];
    /** The writer's own About. */
    text: (PostView & BodyView) | undefined;
    /** Every other page of the writer's. */
    pages: (Link & Language)[];
  };
  verify: { root: string };
  search: { tags: { value: string; label: string }[]; years: string[] };
  notFound: { home: string | undefined };
}

export type PageKind = keyof PageContents;

export interface PageMeta {
  /** For the `title` element. */
  title: string;
  description: string;
  lang: string;
  /** Asks search engines to leave the page out. */
  noindex: boolean;
  /** These are absolute, and so are set only when there is a site URL. */
  canonical: string | undefined;
  image: string | undefined;
}

export type PageData<Kind extends PageKind = PageKind> = {
  [K in Kind]: { kind: K; href: string; meta: PageMeta } & PageContents[K];
}[Kind];
