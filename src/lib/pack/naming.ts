// What a file's path says of its post, and how two posts with one slug are told apart.
import path from 'node:path';
import { folderName } from '../content/slug.ts';
import { isoSeconds, type Moment } from '../support/time.ts';
import type { PackSource } from './folder.ts';
import type { FileIssue } from './report.ts';

/** Leaves out the codes that are better known as file endings, as in `main.rs.md`. */
const CODES =
  `en zh ja ko fr de es pt it nl ru uk ar he th tr vi id hi pl cs sk sv da fi no nb nn el hu ro bg ca eu gl hr sr sl
  lt lv et fa bn ta te ur ms eo`.split(/\s+/);
const LANGUAGE = new RegExp(`^(${CODES.join('|')})(-[a-z]{2,4})?$`, 'i');
/** `2021-03-04`, with or without a time, or `20210304`, at the start of a name. */
const DATED_NAME =
  /^(\d{4}[-_.]\d\d?[-_.]\d\d?(?:T\d\d:\d\d:\d\d(?:Z|[+-]\d\d:\d\d)?)?|\d{4}(?:0\d|1[0-2])[0-3]\d)(?:[-_ ]+|$)/;

export interface PathFacts {
  /** The file's or the page bundle's name, without its date. */
  name: string;
  /** What the slug is made of, where the front matter gives none. */
  words: string;
  /** Its path from the content folder. */
  inContent: string;
  date: string | undefined;
  lang: string | undefined;
}

interface Named {
  file: string;
  slug: string;
  isSlugStated: boolean;
  published: Moment | undefined;
  lang: string | undefined;
}

/** Gives a function that reads a path. `post.fr.md` and `content/fr/post.md` are translations of `post.md`. */
export function pathReader({ paths, conventions }: PackSource): (file: string) => PathFacts {
  const { contentRoot } = conventions;
  const sectionOf = (file: string): string => /^[^/]*(?=\/)/.exec(file.slice(contentRoot.length))?.[0] ?? '';
  const sections = new Set(paths.filter((file) => file.startsWith(contentRoot)).map(sectionOf));
  // One such folder alone, like `it/`, may be a topic.
  const hasLanguageFolders = [...sections].filter((name) => LANGUAGE.test(name)).length > 1;
  return (file) => {
    const base = path.posix.parse(file).name;
    const { name: stem, ext } = path.posix.parse(base);
    const inName = LANGUAGE.test(ext.slice(1)) || /^index\.[a-z]{2}$/.test(base) ? ext.slice(1) : undefined;
    const inFolder = hasLanguageFolders && LANGUAGE.test(sectionOf(file)) ? sectionOf(file) : undefined;
    const own = inName ? stem : base;
    const whole = own.toLowerCase() === 'index' && file.includes('/') ? path.posix.basename(path.dirname(file)) : own;
    const [prefix = '', date] = DATED_NAME.exec(whole) ?? [];
    const name = whole.slice(prefix.length);
    const languageSuffix = inName ?? (inFolder === 'en' ? '' : inFolder);
    return {
      name,
      words: [name || whole, languageSuffix].filter(Boolean).join('-'),
      inContent: conventions.pathInContent(file) ?? file,
      date: date?.replace(/[_.]/g, '-'),
      lang: inName ?? inFolder,
    };
  };
}

function otherSlug(post: Named, first: Named): string | undefined {
  if (post.lang && post.lang !== first.lang) return `${post.slug}-${post.lang.toLowerCase()}`;
  const [day, firstDay] = [post, first].map(({ published }) => published && isoSeconds(published.time).slice(0, 10));
  return day && firstDay && day !== firstDay && !post.isSlugStated ? `${post.slug}-${day}` : undefined;
}

/** The first of `posts` with a slug keeps it, and a later one adds its language or its day. Gives the clashes left. */
export function resolveSlugClashes(posts: Named[], warnings: FileIssue[]): FileIssue[] {
  const firsts = new Map(posts.toReversed().map((post) => [folderName(post.slug), post]));
  const faults: FileIssue[] = [];
  for (const post of posts) {
    const first = firsts.get(folderName(post.slug)) as Named;
    if (first === post) continue;
    const { file } = post;
    const clash = `its slug "${post.slug}" is also that of ${first.file}`;
    const slug = otherSlug(post, first);
    if (slug && !firsts.has(folderName(slug))) {
      if (post.lang === first.lang) warnings.push({ file, reason: `${clash}, so it becomes "${slug}"` });
      post.slug = slug;
      firsts.set(folderName(slug), post);
    } else faults.push({ file, reason: `${clash}; give one of them another slug in its front matter` });
  }
  return faults;
}
