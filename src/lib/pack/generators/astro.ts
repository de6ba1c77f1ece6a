import type { Generator } from './generator.ts';

/** Astro, which keeps its posts among its sources. */
export const astro: Generator = {
  name: 'Astro',
  detect: ({ top }) => top.some((name) => /^astro\.config\.\w+$/.test(name)),
  isProject: true,
  contentRoots: ['content/', 'src/'],
};
