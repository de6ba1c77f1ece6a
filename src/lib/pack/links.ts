import path from 'node:path';
import { folderName } from '../content/slug.ts';
import type { Packed } from './attachments.ts';
import { type FileNote, type Folder, MARKDOWN } from './folder.ts';
import type { PostFile } from './post-file.ts';

type Target = { post: PostFile } | { file: string };

export interface Attachment extends Packed {
  /** The caption. */
  name: string;
}

const NOT_LOCAL = /^([a-z][a-z\d+.-]*:|\/\/|#|\/ip[fn]s\/|$)/i;
/** Where site generators keep the files that they serve from `/`. */
const STATIC_ROOTS = ['', 'static/', 'public/', 'assets/', 'src/'];

const WIKILINK = /(!?)\[\[([^\]|#\n]*)(#[^\]|\n]*?)?(?:\\?\|([^\]\n]*))?\]\]/g;
/** Each has three groups: what stands before the URL, the URL, and what follows it. */
const URL_PLACES = [
  /(\]\([ \t]*)(<[^>\n]{1,2000}>|(?:[^\s()]|\([^\s()]{0,200}\)){1,2000}(?: (?!["'])[^\s()]{1,200}){0,20})((?:[ \t]+(?:"[^"\n]*"|'[^'\n]*'))?[ \t]*\))/g,
  /(^ {0,3}\[(?!\^)[^\]\n]+\]:[ \t]*)(<[^>\n]+>|\S+)((?:[ \t]+["'(].*)?[ \t]*$)/gm,
  /(<(?:a|img|audio|video|source)\s[^<>]{0,1000}?\b(?:src|href)=["'])([^"'\n]+)(["'])/gi,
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
  #find(from: string, wanted: string): Target | undefined {
    const isLoose = wanted.startsWith('@/');
    const name = wanted.replace(/^@\//, '').replaceAll('\\', '/');
    const roots = name.startsWith('/') ? [...STATIC_ROOTS, this.#folder.contentRoot] : [`${path.posix.dirname(from)}/`];
    const forms = ['', '.md', '.markdown', '.mdx', '/index.md'].map(
      (ending) => name.replace(/\/$|\.html?$/, ending ? '' : '$&') + ending,
    );
    const exact = roots.flatMap((root) => forms.map((form) => path.posix.join(root || '.', form)));
    // A link that works on the author's Windows or macOS may differ from the file in letter case.
    const anyCase = (): string[] =>
      exact.flatMap((file) => this.#folder.endingWith(file).filter((found) => found.length === file.length));
    const anywhere = (): string[] =>
      isLoose || this.#folder.isVault ? forms.flatMap((form) => this.#folder.endingWith(form)) : [];
    const file = exact.find((candidate) => this.#folder.has(candidate)) ?? anyCase()[0] ?? anywhere()[0];
    const post = file
      ? this.#byFile.get(file)
      : (this.#byAddress.get(bare(name)) ??
        (/\.(?!html?$)\w+$/.test(name) ? undefined : this.#byAddress.get(path.posix.basename(bare(name)))));
    if (post) return { post };
    // Markdown that is no post is a draft or the like, and must not get out as an attachment.
    return file && !MARKDOWN.test(file) && !this.#folder.whyNoPost(file)?.includes('draft') ? { file } : undefined;
  }

  #locate(post: PostFile, written: string): { target: Target; fragment: string } | undefined {
    const url = written
      .replace(/^<|>$/g, '')
      .replace(/\\([ ()_])/g, '$1')
      .trim();
    if (NOT_LOCAL.test(url)) return undefined;
    const [, name = '', fragment = ''] = /^([^?#]*)[^#]*(.*)$/s.exec(url) ?? [];
    const target = this.#find(post.file, decode(name));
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
        url ? `${url.startsWith('../') ? '' : bang}[${label}](${url})` : this.#folder.isVault ? label || name : all,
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
