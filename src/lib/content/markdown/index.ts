import type { Limits } from '../../support/limits.ts';
import { escapeHtml } from '../html.ts';
import type { Media } from '../media/types.ts';
import type { Tag } from '../slug.ts';
import { GuardedLexer } from './lexer.ts';
import { type Embed, Links } from './links.ts';
import { type Heading, type RenderOptions, TextRenderer, type Tools } from './renderer.ts';
import { DIALECTS } from './syntax.ts';

export interface Rendered {
  html: string;
  headings: Heading[];
  tags: Tag[];
  /** Slugs of the posts that it links to. */
  posts: string[];
  /** Keys of the files that have a place in the text. */
  placed: Set<string>;
}

export interface MarkdownOptions extends RenderOptions {
  dialect: keyof typeof DIALECTS;
  limits: Limits;
  /** Estimated parser steps to allow, where that is not `limits.markdownWork`. */
  maxWork?: number;
  /** Attachments by key. Files that only the text names are added through `fetchFiles`. */
  files: Map<string, Media | undefined>;
  fetchFiles(wanted: Map<string, Embed>): Promise<void>;
}

const tools: Tools = {};

export function renderPlain(source: string): Rendered {
  const paragraphs = source
    .trim()
    .split(/\n{2,}/)
    .filter(Boolean);
  const html = paragraphs.map((paragraph) => `<p>${escapeHtml(paragraph).replaceAll('\n', '<br>')}</p>\n`).join('');
  return { html, headings: [], tags: [], posts: [], placed: new Set() };
}

/** Safe HTML from an author's text. Throws `MalformedError` past a limit. */
export async function renderMarkdown(source: string, options: MarkdownOptions): Promise<Rendered> {
  const limits = { ...options.limits, markdownWork: options.maxWork ?? options.limits.markdownWork };
  const lexer = new GuardedLexer(DIALECTS[options.dialect], source, limits);
  const tokens = lexer.lex(source);
  const rewind = lexer.bookmark();
  // Rendering cannot wait, so a pass that finds it needs a library or a file is done again once they are here.
  for (;;) {
    rewind();
    const links = new Links(options.files, options.idPrefix);
    const renderer = new TextRenderer(lexer, links, tools, options);
    let html = renderer.render(tokens);
    const lacking = [...renderer.needs].filter((name) => !tools[name]);
    if (lacking.length > 0 || links.wanted.size > 0) {
      if (lacking.includes('code')) tools.code = await import('./code.ts');
      if (lacking.includes('math')) tools.math = await import('./math.ts');
      await options.fetchFiles(links.wanted);
      continue;
    }
    html = html.replace(/<a href="#([^"]*)">/g, (tag, id: string) => (renderer.ids.has(id) ? tag : '<a>'));
    // Plain Markdown holds only tags that the renderer wrote, so it is spared a second parse.
    if (renderer.raw.used || renderer.needs.has('math')) html = (await import('./sanitise.ts')).sanitise(html);
    return {
      html,
      headings: renderer.headings,
      tags: [...renderer.tags.values()],
      posts: [...links.posts],
      placed: links.placed,
    };
  }
}
