import type { Generator } from './generator.ts';
import { liquidTemplates } from './liquid.ts';

const CONFIG_FILE = /^\.eleventy\.c?js$|^eleventy\.config\.\w+$/;

/** Eleventy, which names what it leaves out in `.eleventyignore`. */
export const eleventy: Generator = {
  ...liquidTemplates,
  name: 'Eleventy',
  detect: ({ top }) => top.some((name) => CONFIG_FILE.test(name)),
  isProject: true,
  contentRoots: ['content/'],
  exclusions: ({ top, read }) => (top.includes('.eleventyignore') ? read('.eleventyignore').split('\n') : []),
};
