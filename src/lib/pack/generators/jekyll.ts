import { fieldsOrNone, listIn, parseFields } from '../front-matter.ts';
import type { Generator } from './generator.ts';
import { liquidTemplates } from './liquid.ts';

const CONFIG_FILE = /^_config\.(ya?ml|toml)$/;

/** Jekyll, whose rules serve for Hexo too. */
export const jekyll: Generator = {
  ...liquidTemplates,
  name: 'Jekyll',
  detect: ({ top }) => top.some((name) => name === '_posts' || CONFIG_FILE.test(name)),
  isProject: true,
  exclusions({ top, read }) {
    const configFiles = top.filter((name) => CONFIG_FILE.test(name));
    return configFiles.flatMap((name) => {
      const language = name.endsWith('toml') ? 'toml' : 'yaml';
      const config = fieldsOrNone(() => parseFields(read(name), language));
      return listIn(config, 'exclude');
    });
  },
};
