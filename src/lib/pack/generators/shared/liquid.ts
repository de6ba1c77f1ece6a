import { decodeEntities } from '../../../content/html.ts';
import { between } from '../../syntax/masked-text.ts';
import type { Generator } from '../generator.ts';

/** `{% raw %}` or `{% endraw %}`, with its line where it stands alone. */
export const RAW_TAG = /^\{%-? ?(end)?raw ?-?%\}\n|\{%-? ?(end)?raw ?-?%\}/gm;

/** The rules shared by generators that run posts through Liquid or Nunjucks. */
export const liquidTemplates: Partial<Generator> = {
  templateComment: between('\\{# ', ' #\\}'),
  // Liquid prints a title as it is, so authors write entities there.
  decodeTitle: decodeEntities,
  unescapeTemplates: (text) => text.replace(RAW_TAG, ''),
};
