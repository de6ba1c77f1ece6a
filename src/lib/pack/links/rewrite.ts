import path from 'node:path';
import { attributesOf } from '../../content/markdown/tags.ts';
import { folderName } from '../../content/slug.ts';
import { uniqueBy } from '../../support/collections.ts';
import { textIn } from '../front-matter/parse.ts';
import type { Packed } from '../post/attachments.ts';
import type { PostWithBody } from '../post/facts.ts';
import type { Folder } from '../source/folder.ts';
import type { MaskedText } from '../syntax/masked-text.ts';
import type { ResolvedLink } from './destinations.ts';

export interface Attachment extends Packed {
  /** The caption. */
  name: string;
}

/** Gives the URL that replaces the one written, or nothing where that should stay. */
type UrlRewriter = (written: string, label: string) => string | undefined;

/** `![[name#heading|alias]]`. Groups: the `!`, the name, the heading and the alias. */
const WIKILINK = /(!?)\[\[([^\]|#\n]*)(#[^\]|\n]*?)?(?:\\?\|([^\]\n]*))?\]\]/g;
/** Each has three groups: what stands before the URL, the URL, and what follows it. */
const URL_PLACES = [
  // [label](url "title")
  /(\]\([ \t]*)(<[^>\n]{1,2000}>|(?:[^\s()]|\([^\s()]{0,200}\)){1,2000}(?: (?!["'])(?:[^\s()]|\([^\s()]{0,200}\)){1,200}){0,20})((?:[ \t]+(?:"[^"\n]*"|'[^'\n]*'))?[ \t]*\))/g,
  // [label]: url "title"
  /(^ {0,3}\[(?!\^)[^\]\n]+\]:[ \t]*(?:\n[ \t]*)?)(<[^>\n]+>|\S+)((?:[ \t]+["'(].*)?[ \t]*$)/gm,
  // src or href in HTML, with quotes and without
  /(<(?:a|img|audio|video|source)\s[^<>]{0,1000}?\b(?:src|href)=["'])([^"'\n]+)(["'])/gi,
  /(<(?:a|img|audio|video|source)\s[^<>]{0,1000}?\b(?:src|href)=)([^\s"'<>]+)([\s>])/gi,
];
/** `<https://…>`, where it is not the URL of another link. */
const AUTOLINK = /(?<!\]\(|\]: ?)<(https?:\/\/[^\s<>[\]]{1,2000})>/g;
/** `300` or `300x200` in place of an alias, or after one, is a picture's size. The group is its width. */
const PICTURE_SIZE = /(?:^|\\?\|) ?(\d+)(?:x\d+)? ?$/;
const MAX_LABEL_LENGTH = 300;
/** Stands for a file's URL until the file is packed and has a CID. */
const FILE_PLACEHOLDER = /\ue001\0(\d+)\0/g;
/** Keeps a rewritten wikilink from being rewritten again as a Markdown link. */
const WIKILINK_PLACEHOLDER = /\ue002\0(\d+)\0/g;
const META_TAG = /<meta\s[^<>]{1,2000}>/gi;
/** `0; url='https://…'`. The group is the URL. */
const REFRESH_TARGET = /^[\d.\s]*[;,]\s*(?:url\s*=\s*)?['"]?(https?:\/\/[^\s<>'"]+)/i;
const WEB_URL = /^https?:\/\/[^\s<>]+$/;

function wikilinkLabel(name: string, alias: string | undefined, isEmbed: boolean): string {
  const words = isEmbed ? alias?.replace(PICTURE_SIZE, '') : alias;
  if (words) return words;
  const embedsFile = isEmbed && /\.\w+$/.test(name);
  return embedsFile ? '' : name;
}

/** Puts a placeholder for each wikilink, and gives the Markdown that each stands for. */
function extractWikilinks(body: MaskedText, urlOf: UrlRewriter, linksByName = false): string[] {
  const links: string[] = [];
  body.replace(WIKILINK, (all, bang, name, heading = '', alias) => {
    if (!name.trim()) return heading ? `[${alias ?? heading.slice(1)}](<${heading}>)` : all;
    const label = wikilinkLabel(name, alias, Boolean(bang));
    const escapedName = name.trim().replaceAll('%', '%25').replaceAll('?', '%3F');
    const url = urlOf(`@/${escapedName}${heading}`, label);
    if (url) {
      const isPost = url.startsWith('../');
      const width = bang && !isPost && PICTURE_SIZE.exec(alias ?? '')?.[1];
      // The bar is escaped, since it may stand in a table.
      const sizedLabel = width ? `${label}\\|${width}` : label;
      links.push(`${isPost ? '' : bang}[${sizedLabel}](${url})`);
    } else links.push(linksByName ? label || name : all);
    return `\ue002\0${links.length - 1}\0`;
  });
  return links;
}

/** The label of the Markdown link whose `]` is at `end`. */
function labelBefore(text: string, end: number): string {
  const preceding = text.slice(Math.max(0, end - MAX_LABEL_LENGTH), end);
  return /\[([^[\]\n]*)$/.exec(preceding)?.[1] ?? '';
}

function rewriteUrls(body: MaskedText, urlOf: UrlRewriter): void {
  for (const place of URL_PLACES) {
    body.text = body.text.replace(
      place,
      (all, before: string, url: string, after: string, at: number, text: string) => {
        const label = before.startsWith(']') ? labelBefore(text, at) : '';
        const rewritten = urlOf(url, body.restore(label));
        return rewritten ? before + rewritten + after : all;
      },
    );
  }
  body.replace(AUTOLINK, (all, url) => {
    const rewritten = urlOf(url, '');
    return rewritten ? `[${url}](${rewritten})` : all;
  });
}

/** A post that sent its readers to another site shows that address as a link, and so is not left blank. */
function linkOnward({ body, fields }: PostWithBody): void {
  body.replace(META_TAG, (tag) => {
    const attributes = attributesOf(tag);
    const isRefresh = attributes.get('http-equiv')?.toLowerCase() === 'refresh';
    const url = isRefresh && REFRESH_TARGET.exec(attributes.get('content') ?? '')?.[1];
    return url ? `<${url}>` : tag;
  });
  const stated = textIn(fields, 'redirectto', 'redirect', 'externalurl', 'externallink') ?? '';
  if (WEB_URL.test(stated) && !body.text.includes(stated)) body.text = `<${stated}>\n\n${body.text.trimStart()}`;
}

/** What one post's links are resolved against. */
export interface Surroundings {
  folder: Folder;
  resolve(written: string): ResolvedLink;
  attach(file: string): Promise<Packed>;
}

/** Points the links in `post.body` at other posts and at attachments, and gives the files that it now shows or links to. */
export async function rewriteLinks(post: PostWithBody, around: Surroundings): Promise<Attachment[]> {
  const { body } = post;
  const files: { file: string; caption: string }[] = [];
  const urlOf: UrlRewriter = (written, caption) => {
    const { destination, fragment } = around.resolve(written);
    if (!destination) return undefined;
    if ('post' in destination) return `../${encodeURIComponent(folderName(destination.post.slug))}/${fragment}`;
    if ('list' in destination) return `../../${encodeURI(destination.list)}`;
    files.push({ file: destination.file, caption });
    return `\ue001\0${files.length - 1}\0`;
  };

  linkOnward(post);
  const wikilinks = extractWikilinks(body, urlOf, around.folder.generator.linksByName);
  rewriteUrls(body, urlOf);
  body.replace(WIKILINK_PLACEHOLDER, (_mark, index) => wikilinks[Number(index)] as string);

  const filesInText = files.length;
  const cover = post.cover && urlOf(post.cover, '');
  const coverFile = files[filesInText]?.file;
  const isOnlyCover = files.filter(({ file }) => file === coverFile).length === 1;
  const isFile = cover && !cover.startsWith('../');
  if (isFile && isOnlyCover) body.text = `![](${cover})\n\n${body.text.trimStart()}`;

  const attachments: Attachment[] = [];
  for (const { file, caption } of files) {
    const packed = await around.attach(file);
    const defaultCaption = packed.type.startsWith('image/') ? '' : path.posix.basename(file);
    attachments.push({ ...packed, name: caption || defaultCaption });
  }
  body.replace(FILE_PLACEHOLDER, (_mark, index) => `ipfs://${attachments[Number(index)]?.cid}`);
  const distinct = uniqueBy(attachments, ({ cid }) => cid);
  // Lists show a post's first picture, so the cover goes before those in the text.
  const isCover = ({ cid }: Attachment): boolean => cid === attachments[filesInText]?.cid;
  return [...distinct.filter(isCover), ...distinct.filter((file) => !isCover(file))];
}
