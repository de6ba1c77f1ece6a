import type { MaskedText } from './masked-text.ts';

const MDX_IMPORT = /^import (?:(?:.*|\w*,? ?\{[^{}]*\}) from )?['"].+['"];?\n/gm;
/** `{% highlight js %}`. Groups: the language and the code. */
const LIQUID_HIGHLIGHT = /\{%-? ?highlight ([\w+#-]+)[^%]*%\}([\s\S]*?)\{%-? ?endhighlight ?-?%\}/g;
/** `{{< highlight js >}}`. Groups: the language and the code. */
const HUGO_HIGHLIGHT = /\{\{[<%] ?highlight "?([\w+#-]+)[^}]*\}\}([\s\S]*?)\{\{[<%] ?\/ ?highlight ?[>%]\}\}/g;
const LIQUID_RAW = /\{%-? ?raw ?-?%\}([\s\S]*?)\{%-? ?endraw ?-?%\}/g;
const HUGO_QUOTED = /\{\{[<%]?\/\*.{0,500}?\*\/[>%]?\}\}/g;
const LIQUID_SITE_URL = /\{\{-? ?site\.(?:baseurl|url) ?-?\}\}/g;
/** `{{ "/a.png" | relative_url }}` */
const LIQUID_URL_FILTER =
  /\{\{-? ?["']([^"'\n]+)["'] ?\| ?(?:relative_url|absolute_url|url|prepend: ?site\.baseurl) ?-?\}\}/g;
/** `{% post_url name %}` or `{% link path %}` */
const LIQUID_LINK = /\{%-? ?(?:post_url|link) +([^\s%]+) ?-?%\}/g;
/** `{{< ref "name" >}}` or `relref` */
const HUGO_REF = /\{\{[<%] ?(?:rel)?ref +(?:path=)?"?([^"\s>%]+)"? ?[>%]\}\}/g;
const HUGO_FIGURE = /\{\{[<%] ?figure\s([^}]*?)\/?[>%]\}\}/g;
/** A shortcode, a `{{ variable }}` or a `{% tag %}`. */
const ANY_TEMPLATE_TAG = /\{\{[<%\s-][^}]{1,500}\}\}|\{\{[\w.]+\}\}|\{%[^%]{1,500}%\}/g;

const attribute = (attributes: string, name: string): string | undefined =>
  new RegExp(`\\b${name}=(?:"([^"]*)"|'([^']*)'|(\\S+))`).exec(attributes)?.slice(1).find(Boolean);

/** Turns the shortcodes that have a plain Markdown meaning into that, and gives those that are left. */
export function expandShortcodes(body: MaskedText, isMdx: boolean): string[] {
  const left: string[] = [];
  if (isMdx) {
    body.replace(MDX_IMPORT, () => '');
    left.push(...(body.text.match(/^export (const|function|default) \w*/gm) ?? []));
    left.push(...(body.text.match(/<[A-Z]\w*/g) ?? []).map((tag) => `${tag}>`));
  }
  if (!/\{[{%]/.test(body.text)) return left;
  const fenced = (_all: string, language: string, code: string): string =>
    body.mask(`\`\`\`${language}\n${code.replace(/^\n|\n$/g, '').replace(/\{% ?(end)?raw ?%\}/g, '')}\n\`\`\``);
  body.replace(LIQUID_HIGHLIGHT, fenced);
  body.replace(HUGO_HIGHLIGHT, fenced);
  body.replace(LIQUID_RAW, (_all, text) => body.mask(text));
  body.replace(HUGO_QUOTED, (quoted) => body.mask(quoted));
  body.replace(LIQUID_SITE_URL, () => '');
  body.replace(LIQUID_URL_FILTER, (_all, url) => url);
  body.replace(LIQUID_LINK, (_all, target) => `@/${target.replace(/^\//, '')}`);
  body.replace(HUGO_REF, (_all, target) => (/^[.#]/.test(target) ? target : `@/${target.replace(/^\//, '')}`));
  body.replace(HUGO_FIGURE, (all, attributes) => {
    const [source, alt, caption, title] = ['src', 'alt', 'caption', 'title'].map((name) => attribute(attributes, name));
    if (!source) return all;
    const label = caption ?? title;
    const image = `![${alt ?? label ?? ''}](<${source}>)`;
    return label ? `${image}\n*${label}*` : image;
  });
  return [...left, ...(body.text.match(ANY_TEMPLATE_TAG) ?? [])];
}
