import type { Syntax } from './context.ts';

/** By the generator's name. Any other folder is read as GitHub reads it. */
export const SYNTAX_OF: Record<string, Syntax> = {
  Astro: { markdown: 'remark' },
  Eleventy: { templates: 'liquid', hasNoEmoji: true },
  Hexo: { templates: 'liquid', markdown: 'hexo' },
  Hugo: { templates: 'hugo', markdown: 'goldmark' },
  Jekyll: { templates: 'liquid', markdown: 'kramdown' },
  Obsidian: { hasNoEmoji: true },
  Pelican: { templates: 'liquid tags', markdown: 'python' },
  Quartz: { hasNoEmoji: true },
  Zola: { templates: 'zola' },
};
