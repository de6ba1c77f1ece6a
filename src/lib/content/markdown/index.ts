import type { Limits } from '../../config/limits.ts';
import { MalformedError, messageOf } from '../../support/errors.ts';
import { escapeHtml } from '../html.ts';
import type { Media } from '../media/types.ts';
import type { Tag } from '../slug.ts';
import { Budget } from './budget.ts';
import { GuardedLexer } from './lexer.ts';
import { type Embed, Links } from './links.ts';
import { type Heading, type Libraries, type RenderOptions, TextRenderer } from './renderer.ts';
import { DIALECTS } from './syntax.ts';

export interface Rendered {
  html: string;
  headings: Heading[];
  tags: Tag[];
  /** Slugs of the posts that it links to. */
  posts: string[];
  /** Slugs of the tags whose pages it links to, if any. */
  tagPages?: string[] | undefined;
  /** Keys of the files that have a place in the text. */
  placed: Set<string>;
  /** The formulas that are shown as typed. */
  unrendered?: string[];
}

export interface MarkdownOptions extends RenderOptions {
  dialect: keyof typeof DIALECTS;
  /** Whether the text or its blog declares maths. */
  math?: boolean;
  limits: Limits;
  /** Estimated parser steps to allow, where that is not `limits.markdownWork`. */
  maxWork?: number;
  /** Told how many steps were taken, whether or not the text was refused. */
  onWork?: ((steps: number) => void) | undefined;
  /** Attachments by key. Files that only the text names are added through `fetchFiles`. */
  files: Map<string, Media | undefined>;
  fetchFiles(wanted: Map<string, Embed>): Promise<void>;
}

const libraries: Libraries = {};

export function renderPlain(source: string): Rendered {
  const paragraphs = source
    .trim()
    .split(/\n{2,}/)
    .filter(Boolean);
  const html = paragraphs.map((paragraph) => `<p>${escapeHtml(paragraph).replaceAll('\n', '<br>')}</p>\n`).join('');
  return { html, headings: [], tags: [], posts: [], placed: new Set() };
}

/** A library that gives up on a text, as when a pattern runs out of stack, has found a fault in that text alone. */
function attempt<T>(work: () => T): T | MalformedError {
  try {
    return work();
  } catch (error) {
    if (error instanceof MalformedError) return error;
    return new MalformedError(`its Markdown cannot be read (${messageOf(error).split('\n')[0]})`);
  }
}

function orThrow<T>(result: T | MalformedError): T {
  if (result instanceof MalformedError) throw result;
  return result;
}

/**
 * Safe HTML from an author's text, at most `limits.markdownGrowth` times as long as the text and 200 characters.
 * Throws `MalformedError` past a limit.
 */
export async function renderMarkdown(source: string, options: MarkdownOptions): Promise<Rendered> {
  const budget = new Budget(source, options.limits, options.maxWork);
  return renderWithin(budget, source, options).finally(() => options.onWork?.(budget.work));
}

async function renderWithin(budget: Budget, source: string, options: MarkdownOptions): Promise<Rendered> {
  const lexer = new GuardedLexer(DIALECTS[options.dialect], source, budget, options.math);
  const tokens = orThrow(attempt(() => lexer.lex(source)));
  const rewind = budget.bookmark();
  // Rendering cannot wait, so a pass that finds it needs a library or a file is done again once they are here.
  for (;;) {
    rewind();
    const links = new Links(options.files, options.idPrefix, budget, options.dialect === 'markdown');
    const renderer = new TextRenderer(lexer, links, libraries, options);
    const result = attempt(() => renderer.render(tokens));
    // Nothing is refused or fetched on a pass that lacked a library: what was loaded before must make no difference.
    const lacking = [...renderer.needs].filter((name) => !libraries[name]);
    if (lacking.includes('code')) libraries.code = await import('./code.ts');
    if (lacking.includes('math')) libraries.math = await import('./math.ts');
    if (lacking.length > 0) continue;
    const untidied = orThrow(result);
    budget.checkHtml(untidied.length);
    if (links.wanted.size > 0) {
      await options.fetchFiles(links.wanted);
      continue;
    }
    let html = untidied;
    // Plain Markdown holds only tags that the renderer wrote, so it is spared a second parse.
    if (renderer.raw.used || renderer.needs.has('math')) {
      const { sanitise } = await import('./sanitise.ts');
      html = orThrow(attempt(() => sanitise(html, budget)));
      budget.checkHtml(html.length);
    }
    return {
      html,
      headings: renderer.headings,
      tags: [...renderer.tags.values()],
      posts: [...links.posts],
      tagPages: links.tagPages.size > 0 ? [...links.tagPages] : undefined,
      placed: links.placed,
      unrendered: renderer.formulas.unrendered,
    };
  }
}
