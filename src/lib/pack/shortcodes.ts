import type { Prose } from './prose.ts';

const attribute = (attributes: string, name: string): string | undefined =>
  new RegExp(`\\b${name}=(?:"([^"]*)"|'([^']*)'|(\\S+))`).exec(attributes)?.slice(1).find(Boolean);

/** Turns the shortcodes that have a plain Markdown meaning into that, and gives those that are left. */
export function expandShortcodes(prose: Prose, isMdx: boolean): string[] {
  const left: string[] = [];
  if (isMdx) {
    prose.replace(/^import (?:(?:.*|\w*,? ?\{[^{}]*\}) from )?['"].+['"];?\n/gm, () => '');
    left.push(...(prose.text.match(/^export (const|function|default) \w*/gm) ?? []));
    left.push(...(prose.text.match(/<[A-Z]\w*/g) ?? []).map((tag) => `${tag}>`));
  }
  if (!/\{[{%]/.test(prose.text)) return left;
  const fenced = (_all: string, language: string, code: string): string =>
    prose.hold(`\`\`\`${language}\n${code.replace(/^\n|\n$/g, '').replace(/\{% ?(end)?raw ?%\}/g, '')}\n\`\`\``);
  prose.replace(/\{%-? ?highlight ([\w+#-]+)[^%]*%\}([\s\S]*?)\{%-? ?endhighlight ?-?%\}/g, fenced);
  prose.replace(/\{\{[<%] ?highlight "?([\w+#-]+)[^}]*\}\}([\s\S]*?)\{\{[<%] ?\/ ?highlight ?[>%]\}\}/g, fenced);
  prose.replace(/\{%-? ?raw ?-?%\}([\s\S]*?)\{%-? ?endraw ?-?%\}/g, (_all, text) => prose.hold(text));
  prose.replace(/\{\{[<%]?\/\*.{0,500}?\*\/[>%]?\}\}/g, (quoted) => prose.hold(quoted));
  prose.replace(/\{\{-? ?site\.(?:baseurl|url) ?-?\}\}/g, () => '');
  prose.replace(
    /\{\{-? ?["']([^"'\n]+)["'] ?\| ?(?:relative_url|absolute_url|url|prepend: ?site\.baseurl) ?-?\}\}/g,
    (_all, url) => url,
  );
  prose.replace(/\{%-? ?(?:post_url|link) +([^\s%]+) ?-?%\}/g, (_all, target) => `@/${target.replace(/^\//, '')}`);
  prose.replace(/\{\{[<%] ?(?:rel)?ref +(?:path=)?"?([^"\s>%]+)"? ?[>%]\}\}/g, (_all, target) =>
    /^[.#]/.test(target) ? target : `@/${target.replace(/^\//, '')}`,
  );
  prose.replace(/\{\{[<%] ?figure\s([^}]*?)\/?[>%]\}\}/g, (all, attributes) => {
    const [source, alt, caption, title] = ['src', 'alt', 'caption', 'title'].map((name) => attribute(attributes, name));
    return source
      ? `![${alt ?? caption ?? title ?? ''}](<${source}>)${(caption ?? title) ? `\n*${caption ?? title}*` : ''}`
      : all;
  });
  return [...left, ...(prose.text.match(/\{\{[<%\s-][^}]{1,500}\}\}|\{\{[\w.]+\}\}|\{%[^%]{1,500}%\}/g) ?? [])];
}
