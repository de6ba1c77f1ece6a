import type { Generator } from './generator.ts';

/** Any folder of Markdown: every file is a post, and no syntax is added. */
export const plain: Generator = { name: 'plain', detect: () => true };
