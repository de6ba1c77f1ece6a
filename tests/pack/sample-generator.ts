// All that a new generator needs to be: this file, and a line in `GENERATORS`.

import { textIn } from '../../src/lib/pack/front-matter/parse.ts';
import type { Generator } from '../../src/lib/pack/generators/generator.ts';
import { leftOut } from '../../src/lib/pack/report.ts';

export const sample: Generator = {
  name: 'Sample',
  detect: ({ top }) => top.includes('sample.txt'),
  isProject: true,
  contentRoots: ['writing/'],
  slugLayout: { sign: /^sample\.txt$/, roots: ['writing/'] },
  syntax: { templates: 'zola', hasNoEmoji: true },
  open: async ({ read }) => ({
    identity: { title: read('sample.txt') },
    roleOf: ({ fields }) => (fields.has('sketch') ? leftOut('skipped-unmarked', 'a sketch') : undefined),
    oldUrls: ({ fields }) => [`p/${textIn(fields, 'id')}/`],
  }),
};
