import path from 'node:path';
import { folderName } from '../content/slug.ts';
import type { Packed } from './attachments.ts';
import { type FileNote, type Folder, isPostFormat } from './folder.ts';
import type { PostFile } from './post-file.ts';

type Target = { post: PostFile } | { file: string };

export interface Attachment extends Packed {
  /** The caption. */
  name: string;
}

const NOT_LOCAL = /^([a-z][a-z\d+.-]*:|\/\/|#|\/ip[fn]s\/|$)/i;
/** Where site generators keep the files that they serve from `/`. */
const STATIC_ROOTS = ['', 'static/', 'public/', 'assets/', 'src/'];
const ENDINGS = ['.md', '.markdown', '.mdx', '/index.md', '.html'];
/** The address of a list of posts, whose last part may be some post's slug too. */
const LISTING = /(^|\/)(tags?|categor(y|ies)|series|authors?|topics?)\/[^/]+$/;

const WIKILINK = /(!?)\[\[([^\]|#\n]*)(#[^\]|\n]*?)?(?:\\?\|([^\]\n]*))?\]\]/g;
/** Each has three groups: what stands before the URL, the URL, and what follows it. */
const URL_PLACES = [
  /(\]\([ \t]*)(<[^>\n]{1,2000}>|(?:[^\s()]|\([^\s()]{0,200}\)){1,2000}(?: (?!["'])(?:[^\s()]|\([^\s()]{0,200}\)){1,200}){0,20})((?:[ \t]+(?:"[^"\n]*"|'[^'\n]*'))?[ \t]*\))/g,
  /(^ {0,3}\[(?!\^)[^\]\n]+\]:[ \t]*(?:\n[ \t]*)?)(<[^>\n]+>|\S+)((?:[ \t]+["'(].*)?[ \t]*$)/gm,
  /(<(?:a|img|audio|video|source)\s[^<>]{0,1000}?\b(?:src|href)=["'])([^"'\n]+)(["'])/gi,
  /(<(?:a|img|audio|video|source)\s[^<>]{0,1000}?\b(?:src|href)=)([^\s"'<>]+)([\s>])/gi,
];
const PENDING = /\ue001\0(\d+)\0/g;

function decode(url: string): string {
  try {
    return decodeURIComponent(url).normalize('NFC');
  } catch {
    return url.normalize('NFC');
  }
}

const bare = (address: string): string => address.replace(/^\/+|(\/index)?\.html?$|\/+$/g, '').toLowerCase();

/** Points a post's links at other posts and at attachments. It looks only among the folder's listed files. */
export class Linker {
  readonly #folder: Folder;
  readonly #attach: (file: string) => Promise<Packed>;
  readonly #notes: FileNote[];
  readonly #byFile: Map<string, PostFile>;
  readonly #byAddress: Map<string, PostFile>;

  constructor(folder: Folder, posts: PostFile[], attach: (file: string) => Promise<Packed>, notes: FileNote[]) {
    this.#folder = folder;
    this.#attach = attach;
    this.#notes = notes;
    this.#byFile = new Map(posts.map((post) => [post.file, post]));
    this.#byAddress = new Map([
      ...posts.flatMap((post) => post.aliases.map((alias) => [bare(alias), post] as const)),
      ...posts.map((post) => [bare(post.slug), post] as const),
    ]);
  }

  /** `@/name` stands for a name that is looked for anywhere, as wikilinks and `ref` shortcodes do. */
  #findFile({ file: from, lang }: PostFile, wanted: string): string | undefined {
    const folder = this.#folder;
    const { contentRoot, isVault } = folder.generator;
    const name = wanted.replace(/^@\//, '').replace(/^~\//, '/');
    const endings = ['', ...(lang ? [`.${lang}.md`, `/index.${lang}.md`] : []), ...ENDINGS];
    const forms = endings.map((ending) => name.replace(/\/$|\.html?$/, ending ? '' : '$&') + ending);
    const { dir, name: stem } = path.posix.parse(from);
    // Some generators take a link from the page's address, which is a folder named like the file.
    const address = path.posix.join('/', dir.slice(contentRoot.length), stem === 'index' ? '' : stem);
    const fromTop = (form: string): string[] =>
      [...STATIC_ROOTS, contentRoot].map((root) => path.posix.join(root || '.', form));
    const exact = name.startsWith('/')
      ? forms.flatMap(fromTop)
      : [
          ...forms.map((form) => path.posix.join(dir, form)),
          ...(folder.generator.isProject ? fromTop(path.posix.join(address, name)) : []),
        ];
    // A link that works on the author's Windows or macOS may differ from the file in letter case.
    const anyCase = (): string[] =>
      exact.flatMap((file) => folder.endingWith(file).filter((found) => found.length === file.length));
    const anywhere = (): string[] => {
      const all = wanted.startsWith('@/') || isVault ? forms.flatMap((form) => folder.endingWith(form)) : [];
      return [...all.filter((file) => lang && this.#byFile.get(file)?.lang === lang), ...all];
    };
    return exact.find((candidate) => folder.has(candidate)) ?? anyCase()[0] ?? anywhere()[0];
  }

  /** By the address that it had, or else by that address's last part, in the language that its first part names. */
  #findPost(address: string): PostFile | undefined {
    const whole = bare(address.replace(/^@\//, ''));
    const known = this.#byAddress.get(whole);
    if (known || /\.(?!html?$)\w+$/.test(address) || LISTING.test(whole)) return known;
    const [last, first] = [path.posix.basename(whole), whole.split('/')[0]];
    const day = /(\d{4})\/(\d\d)\/(\d\d)\//.exec(whole)?.slice(1).join('-');
    return [`${last}-${first}`, `${last}-${day}`, last].map((slug) => this.#byAddress.get(slug)).find(Boolean);
  }

  #find(from: PostFile, written: string): Target | undefined {
    const wanted = written.replaceAll('\\', '/');
    const file = this.#findFile(from, wanted);
    const post = file ? this.#byFile.get(file) : this.#findPost(wanted);
    if (post) return { post };
    // Writing that is no post is a draft or the like, and must not get out as an attachment.
    return file && !isPostFormat(file) && !this.#folder.generator.isDraft(file) ? { file } : undefined;
  }

  #locate(post: PostFile, written: string): { target: Target; fragment: string } | undefined {
    const url = written
      .replace(/^<|>$/g, '')
      .replace(/\\([ ()_])/g, '$1')
      .trim();
    if (NOT_LOCAL.test(url)) return undefined;
    const [, name = '', fragment = ''] = /^([^?#]*)[^#]*(.*)$/s.exec(url) ?? [];
    const target = this.#find(post, decode(name));
    if (!target)
      this.#notes.push({
        file: post.file,
        reason: `its link to ${url.replace(/^@\//, '')} leads to no post or file in the folder, and is shown as text`,
      });
    return target && { target, fragment: encodeURI(decode(fragment)).replace(/[()]/g, '') };
  }

  /** Rewrites `post.prose`, and gives the files that it now shows or links to. */
  async link(post: PostFile): Promise<Attachment[]> {
    const { prose } = post;
    const files: { file: string; name: string }[] = [];
    const urlOf = (written: string, name: string): string | undefined => {
      const found = this.#locate(post, written);
      if (!found) return undefined;
      const { target, fragment } = found;
      return 'post' in target
        ? `../${encodeURIComponent(folderName(target.post.slug))}/${fragment}`
        : `\ue001\0${files.push({ ...target, name }) - 1}\0`;
    };

    const wikilinks: string[] = [];
    prose.replace(WIKILINK, (all, bang, name, heading = '', alias) => {
      if (!name) return heading ? `[${alias ?? heading.slice(1)}](<${heading}>)` : all;
      const label = alias && !/^\d+(x\d+)?$/.test(alias) ? alias : bang && /\.\w+$/.test(name) ? '' : name;
      const url = urlOf(`@/${name.trim().replaceAll('%', '%25').replaceAll('?', '%3F')}${heading}`, label);
      wikilinks.push(
        url
          ? `${url.startsWith('../') ? '' : bang}[${label}](${url})`
          : this.#folder.generator.isVault
            ? label || name
            : all,
      );
      return `\ue002\0${wikilinks.length - 1}\0`;
    });
    for (const place of URL_PLACES) {
      prose.text = prose.text.replace(
        place,
        (all, before: string, url: string, after: string, at: number, text: string) => {
          const label = before.startsWith(']')
            ? /\[([^[\]\n]*)$/.exec(text.slice(Math.max(0, at - 300), at))?.[1]
            : undefined;
          const rewritten = urlOf(url, prose.restore(label ?? ''));
          return rewritten ? before + rewritten + after : all;
        },
      );
    }
    prose.replace(/\ue002\0(\d+)\0/g, (_mark, index) => wikilinks[Number(index)] as string);
    const cover = post.cover && urlOf(post.cover, '');
    if (cover && files.filter(({ file }) => file === files.at(-1)?.file).length === 1)
      prose.text = `![](${cover})\n\n${prose.text.trimStart()}`;

    const attachments: Attachment[] = [];
    for (const { file, name } of files) {
      const packed = await this.#attach(file);
      attachments.push({
        ...packed,
        name: name || (packed.type.startsWith('image/') ? '' : path.posix.basename(file)),
      });
    }
    prose.replace(PENDING, (_mark, index) => `ipfs://${attachments[Number(index)]?.cid}`);
    return attachments.filter(({ cid }, index) => attachments.findIndex((other) => other.cid === cid) === index);
  }
}
