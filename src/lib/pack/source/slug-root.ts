import { MARKDOWN } from '../../names/source.ts';
import type { Listing } from '../generators/generator.ts';

/** The first whose sign is found counts. These are apart from the generators, since a change here moves posts. */
const LAYOUTS: { sign: RegExp; roots: string[] }[] = [
  { sign: /^astro\.config\.\w+$/, roots: ['content/', 'src/'] },
  { sign: /^\.eleventy\.c?js$|^eleventy\.config\.\w+$/, roots: ['content/'] },
  { sign: /^_posts$|^_config\.(ya?ml|toml)$/, roots: [] },
  { sign: /^(config\/_default\/)?(hugo|config|zola)\.(toml|ya?ml|json)$/, roots: ['content/'] },
];

/** Where a language's folder must lie to give slugs their ending. No setting of the blog's has a say in it. */
export function slugRootOf({ top, paths }: Listing): string {
  const names = [...top, ...paths.filter((file) => file.startsWith('config/'))];
  const roots = LAYOUTS.find(({ sign }) => names.some((name) => sign.test(name)))?.roots ?? [];
  return roots.find((root) => paths.some((file) => file.startsWith(root) && MARKDOWN.test(file))) ?? '';
}
